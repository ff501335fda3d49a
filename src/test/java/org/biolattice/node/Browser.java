package org.biolattice.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.image.BufferedImage;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionTimeoutException;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;

/** Headless Chromium that can reach nothing but loopback. Its screenshots go to target/screenshots. */
final class Browser implements Closeable {
    final ChromeDriver driver;

    Browser() {
        this("--disable-gpu");
    }

    /** For OHIF. The emulated GPU is slow, so it draws nothing but WebGL. */
    static Browser withWebGl() {
        return new Browser(
                "--use-angle=swiftshader",
                "--enable-unsafe-swiftshader",
                "--disable-gpu-compositing",
                "--disable-gpu-rasterization",
                "--disable-accelerated-2d-canvas");
    }

    private Browser(String... graphics) {
        var options = new ChromeOptions()
                .setBinary(Tools.find("chromium"))
                .addArguments(graphics)
                .addArguments(
                        "--headless=new",
                        "--window-size=1400,1000",
                        "--force-prefers-reduced-motion",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-dev-shm-usage",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            // Chromium will not start as root with its sandbox.
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of("browser", "SEVERE"));
        // With both programs named, Selenium looks for nothing online.
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(new File(Tools.find("chromedriver")))
                        .build(),
                options);
    }

    /** Tries until the step stops failing, as pages take their time. */
    void until(Runnable step) {
        try {
            Awaitility.await()
                    .atMost(Duration.ofSeconds(Integer.getInteger("browser.seconds", 120)))
                    .pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(250))
                    .pollInSameThread()
                    .ignoreExceptions()
                    .untilAsserted(step::run);
        } catch (ConditionTimeoutException e) {
            throw new AssertionError(
                    "the page says: " + script("return document.body.innerText.slice(0, 2000)") + errors(), e);
        }
    }

    /** Takes XPath or CSS. */
    WebElement find(String selector) {
        return driver.findElement(
                selector.startsWith("/") || selector.startsWith("(") ? By.xpath(selector) : By.cssSelector(selector));
    }

    void click(String selector) {
        until(() -> find(selector).click());
    }

    void awaitText(String text) {
        until(() -> assertThat(find("body").getText()).contains(text));
    }

    void press(CharSequence keys) {
        actions().sendKeys(keys).perform();
    }

    /** Presses Tab until the focus is on the control with this text, name or type. */
    WebElement tabTo(String control) {
        for (int presses = 0; presses < 80; presses++) {
            press(Keys.TAB);
            if (script(
                            "const at = document.activeElement; return [at.innerText, at.name, at.type].includes(arguments[0])",
                            control)
                    .asBoolean()) {
                return driver.switchTo().activeElement();
            }
        }
        throw new AssertionError(control + " cannot be reached with the keyboard");
    }

    /** On a study's page, as "view/slice"; empty until one is drawn. */
    String shownSlice() {
        return script("return document.getElementById('slices').dataset.shown ?? ''")
                .asText();
    }

    double millisToNextSlice(String key) {
        return ((Number) driver.executeAsyncScript("""
    const [key, done] = arguments, canvas = document.getElementById('slices'), start = performance.now();
    new MutationObserver(() => requestAnimationFrame(() => done(performance.now() - start))).observe(canvas, {attributeFilter: ['data-shown']});
    canvas.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
    """, key)).doubleValue();
    }

    /** With everything unfolded: axe-core finds nothing serious, and nothing overflows a phone's 390 pixels. */
    void assertUsable(String name) throws IOException {
        screenshot(name);
        script("document.querySelectorAll('details').forEach(each => each.open = true)");
        try (InputStream axe = Browser.class.getResourceAsStream("/axe.min.js")) {
            driver.executeScript(new String(axe.readAllBytes(), UTF_8));
        }
        assertThat(
                        (List<?>)
                                driver.executeAsyncScript(
                                        "axe.run().then(found => arguments[0](found.violations.filter(each => ['serious', 'critical'].includes(each.impact)).map(each => each.id + ' ' + each.nodes[0].html)))"))
                .as(name)
                .isEmpty();
        resize(390, 1500);
        screenshot(name + "-390");
        assertThat(script("return document.documentElement.scrollWidth").asInt())
                .as(name)
                .isLessThanOrEqualTo(390);
        driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
    }

    /** At a laptop's size and at a desktop's. */
    void screenshots(String name) throws IOException {
        for (int[] size : new int[][] {{1920, 1080}, {1280, 800}}) {
            resize(size[0], size[1]);
            actions().pause(700).perform();
            screenshot(name + "-" + size[0]);
        }
    }

    void resize(int width, int height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    /** Answers the question that the page has asked, and returns it. */
    String answer(boolean yes) {
        var question = driver.switchTo().alert();
        String text = question.getText();
        if (yes) {
            question.accept();
        } else {
            question.dismiss();
        }
        return text;
    }

    Actions actions() {
        return new Actions(driver);
    }

    JsonNode script(String body, Object... arguments) {
        return TestData.JSON.valueToTree(driver.executeScript(body, arguments));
    }

    BufferedImage screenshot(String name) throws IOException {
        Path file = Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png");
        return ImageIO.read(
                Files.write(file, driver.getScreenshotAs(OutputType.BYTES)).toFile());
    }

    /** Those since the last call. */
    List<String> errors() {
        return driver.manage().logs().get("browser").getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
