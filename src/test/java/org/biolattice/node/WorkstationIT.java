package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.phantom.Phantom;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** A signed-in reader at a laptop, with five findings and a long name, while the PACS is down. */
class WorkstationIT {
    private static final String NAME = "Müller-Lüdenscheidt von Ostwestfalen^Maria Magdalena^Alexandra Theresia";

    @TempDir
    Path folder;

    private Browser browser;
    private RunningNode node;

    @Test
    void sheLosesNoWorkAndIsToldTheTruth() throws Exception {
        var study = new SmallStudy(new Phantom(5, SmallStudy.PHANTOM.protocol().withPhases(3), 6))
                .editAll(image ->
                        image.text(Tag.SPECIFIC_CHARACTER_SET, "ISO_IR 192").text(Tag.PATIENT_NAME, NAME));
        Path users = Files.writeString(folder.resolve("users"), "ada:admin:one\nbea:editor:two\nmon:monitor:three");
        int pacsPort = Tools.freePort();
        try (var opened = new Browser();
                var started = RunningNode.quick(
                        folder,
                        "dicom://127.0.0.1:" + pacsPort + "/PACS",
                        "--users-file",
                        users,
                        "--quiet-period",
                        "4s")) {
            browser = opened;
            node = started;
            node.send(study.write(folder));
            browser.resize(1280, 800);
            signIn("ada:one");

            theListSaysWhatIsUndelivered();
            browser.click("#studies a");
            allIsOnOneScreenAndLookingEditsNothing();
            editsAreUndoneAtOnce();
            workIsNotReplacedWithoutAsking();
            aFailedSliceLeavesNoOldPicture();
            aSecondReaderReviewsBesideTheFirst();
            try (var pacs = new FakePacs(Timeouts.DEFAULT, pacsPort)) {
                browser.driver.get(node.httpUrl + "?attention=undelivered");
                browser.script("document.querySelector('#attention button')?.click()");
                browser.awaitText("No study matches");
                assertThat(browser.find("#attention").getText()).doesNotContain("not delivered");
                assertThat(pacs.reportsOf(study.studyUid())).isNotEmpty();
            }
            errorsArePagesAndAnEndedSessionClearsTheScreen(users);
        }
    }

    private void theListSaysWhatIsUndelivered() throws IOException {
        browser.click("//a[. = 'Results not delivered: 1 study']");
        browser.awaitText("onnection refused");
        browser.find("[name=q]").sendKeys("maria muller", Keys.ENTER);
        browser.until(() -> assertThat(browser.driver.getCurrentUrl()).contains("maria"));
        browser.awaitText("Ostwestfalen");
        browser.screenshots("workstation-list");
    }

    private void allIsOnOneScreenAndLookingEditsNothing() throws IOException {
        browser.until(() -> assertThat(browser.shownSlice()).startsWith("1/"));
        String opening = browser.shownSlice();
        browser.press(Keys.UP);
        browser.until(
                () -> assertThat(browser.shownSlice()).isEqualTo("1/" + (Integer.parseInt(opening.substring(2)) + 1)));
        browser.awaitText("Under the pointer");
        browser.until(() -> assertThat(browser.find("#plane-1").getDomAttribute("data-shown"))
                .startsWith("1/"));
        browser.screenshots("workstation-study");
        assertThat(browser.script(
                                "return [...document.querySelectorAll('#slices, #curve, [data-finding]')].filter(each => each.getBoundingClientRect().bottom <= innerHeight && each.getBoundingClientRect().right <= innerWidth).length")
                        .asInt())
                .as("the slices, the curve and five findings")
                .isEqualTo(7);

        for (String keys : List.of("..", "++", Keys.chord(Keys.SHIFT, Keys.LEFT, Keys.LEFT, Keys.LEFT) + "m")) {
            String before = picture();
            browser.find("#slices").sendKeys(keys);
            browser.until(() -> assertThat(picture()).isNotEqualTo(before));
        }
        browser.click("#slices");
        String plane = browser.find("#plane-0").getDomAttribute("data-shown");
        browser.click("[data-projection]");
        browser.until(() -> assertThat(browser.find("#plane-0").getDomAttribute("data-shown"))
                .isNotEqualTo(plane));
        browser.press("0u");
        browser.awaitText("there is nothing to undo");
    }

    private void editsAreUndoneAtOnce() throws IOException {
        String found = findings();
        browser.press("1sb");
        browser.awaitText("Not yet measured");
        browser.actions()
                .moveToElement(browser.find("#slices"))
                .clickAndHold()
                .moveByOffset(150, 0)
                .release()
                .perform();
        awaitLastEdit("painting finding 1");
        browser.screenshot("workstation-painted");
        browser.press("e" + Keys.ENTER + Keys.ESCAPE);
        awaitLastEdit("erasing part of finding 1");
        browser.press("w");
        awaitLastEdit("growing finding 1");
        browser.press("2x");
        browser.awaitText("Finding 2 is rejected");

        // The page refreshes by itself too, and here each such refresh overtakes an edit's own.
        browser.script("""
            const fetchNow = fetch;
            let overtaking = false;
            window.fetch = async (url, request) => {
              if (url !== location.href) return fetchNow(url, request);
              if (overtaking) return new Promise(done => setTimeout(done, 400)).then(() => fetchNow(url, request));
              const { refresh } = await import('/static/live.js');
              overtaking = true;
              refresh();
              overtaking = false;
              return fetchNow(url, request);
            };
            """);
        browser.press("uuuuu");
        browser.awaitText("Undone: shrinking finding 1");
        browser.until(() -> assertThat(findings()).isEqualTo(found));
        browser.until(() -> assertThat(browser.find("#message").getText())
                .as("the message leaves")
                .isEmpty());
    }

    private void awaitLastEdit(String edit) {
        browser.until(
                () -> assertThat(browser.find("#undo").getDomAttribute("title")).isEqualTo("Undo " + edit));
    }

    private void workIsNotReplacedWithoutAsking() {
        String found = findings();
        browser.press("3xr");
        browser.awaitText("Reviewed by ada");
        browser.click("#choosing summary");
        browser.click("#choice button");
        assertThat(browser.answer(false)).contains("corrections", "the review by ada");
        browser.click("#delete");
        assertThat(browser.answer(false)).contains("Phantom_005", "Ostwestfalen");

        browser.click("#revisions summary");
        browser.click("[data-bring-back='1']");
        browser.answer(true);
        browser.awaitText("The review by ada was of other findings");
        assertThat(findings()).isEqualTo(found);
        browser.press("u");
        browser.awaitText("Reviewed by ada");
    }

    private void aFailedSliceLeavesNoOldPicture() {
        browser.driver.executeCdpCommand("Network.enable", Map.of());
        browser.driver.executeCdpCommand("Network.setBlockedURLs", Map.of("urls", List.of("*/signal/0/*")));
        browser.press("1" + Keys.LEFT);
        browser.until(() -> assertThat(browser.shownSlice()).isEmpty());
        browser.press(Keys.RIGHT);
        browser.until(() -> assertThat(browser.shownSlice()).startsWith("1/"));
    }

    private void aSecondReaderReviewsBesideTheFirst() {
        browser.click("#sign-out");
        browser.awaitText("You have signed out");
        // If a refused picture made the browser drop the stand-in password too, it asks for one, and nobody answers.
        assertThat(
                        browser.driver.executeAsyncScript(
                                "fetch('/api/studies', {headers: {'X-Requested-With': 'page'}, signal: AbortSignal.timeout(5000)}).then(answer => answer.status, failure => failure.name).then(arguments[0])"))
                .isIn(401L, "TimeoutError");

        signIn("bea:two");
        browser.click("#studies a");
        browser.until(() -> assertThat(browser.shownSlice()).isNotEmpty());
        assertThat(browser.find("#review").getDomAttribute("aria-pressed")).isEqualTo("false");
        browser.press("r");
        browser.awaitText("Reviewed by bea");
        browser.awaitText("Reviewed by ada");
    }

    private void errorsArePagesAndAnEndedSessionClearsTheScreen(Path users) throws Exception {
        browser.driver.get(node.httpUrl + "studies/1.2.3");
        browser.awaitText("There is no such page");
        browser.screenshots("workstation-error");
        for (var refused : Map.of("mon:three", "This needs the viewer role.", "ada:wrong", "The credentials are wrong.")
                .entrySet()) {
            String credentials =
                    Base64.getEncoder().encodeToString(refused.getKey().getBytes(UTF_8));
            var answer = node.request(
                    "GET", "", new byte[0], "Accept", "text/html", "Authorization", "Basic " + credentials);
            assertThat(new String(answer.body(), UTF_8)).contains("<h1>", refused.getValue());
            assertThat(answer.headers().firstValue("Cache-Control")).hasValue("no-store");
        }

        browser.driver.get(node.httpUrl);
        browser.awaitText("Ostwestfalen");
        Files.writeString(users, "ada:admin:one");
        browser.awaitText("Your session has ended");
        assertThat(browser.driver.getPageSource()).doesNotContain("Ostwestfalen", "Phantom");
    }

    /** A page that was opened with credentials in its address may not fetch, so it is opened again without them. */
    private void signIn(String credentials) {
        browser.driver.get(node.httpUrl.replace("//", "//" + credentials + "@"));
        browser.driver.get(node.httpUrl);
    }

    private String picture() {
        return browser.script("return document.getElementById('slices').toDataURL()")
                .asText();
    }

    private String findings() {
        return browser.script("return document.getElementById('findings').innerText")
                .asText();
    }
}
