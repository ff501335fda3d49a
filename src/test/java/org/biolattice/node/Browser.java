package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.image.BufferedImage;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.awaitility.Awaitility;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.openqa.selenium.By;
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
        var options = new ChromeOptions()
                .setBinary(Tools.find("chromium"))
                .addArguments(
                        "--headless=new",
                        "--window-size=1400,1000",
                        "--use-angle=swiftshader",
                        "--enable-unsafe-swiftshader",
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
        Awaitility.await()
                .atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(250))
                .pollInSameThread()
                .ignoreExceptions()
                .untilAsserted(step::run);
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
