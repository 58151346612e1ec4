package dev.hasse.trace;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Level;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium, showing a picture from disk, with no network. */
final class Browser implements AutoCloseable {
    private static final Path DIRECTORY = Path.of("target", "viewer").toAbsolutePath();

    private final ChromeDriver driver;

    Browser() {
        Optional<File> chromium = onPath("chromium");
        Optional<File> chromedriver = onPath("chromedriver");
        Traces.require(chromium.isPresent() && chromedriver.isPresent(), "chromium or chromedriver");
        ChromeOptions options = new ChromeOptions()
                .setBinary(chromium.orElseThrow())
                .addArguments(
                        "--headless=new",
                        "--disable-gpu",
                        "--disable-dev-shm-usage",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--host-resolver-rules=MAP * ~NOTFOUND");
        if (System.getProperty("user.name").equals("root")) options.addArguments("--no-sandbox");
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(chromedriver.orElseThrow())
                        .build(),
                options);
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", 1400, "height", 720, "deviceScaleFactor", 1, "mobile", false));
    }

    private static Optional<File> onPath(String program) {
        return Arrays.stream(System.getenv("PATH").split(File.pathSeparator, -1))
                .map(directory -> new File(directory, program))
                .filter(File::canExecute)
                .findFirst();
    }

    void open(String name, Trace trace) throws IOException {
        Path page = DIRECTORY.resolve(name + ".html");
        trace.writeHtml(page);
        driver.get(page.toUri().toString());
        settle();
    }

    void preferColours(String scheme) {
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    }

    WebElement element(String id) {
        return driver.findElement(By.id(id));
    }

    /** Returns the visible text of elements, with white space collapsed. */
    String text(String... ids) {
        return (String) run(
                "return arguments[0].map(id => document.getElementById(id)).filter(e => e.checkVisibility())"
                        + ".map(e => e.innerText).join(' ').replace(/\\s+/g, ' ').trim()",
                List.of(ids));
    }

    void press(CharSequence... keys) {
        new Actions(driver).sendKeys(keys).perform();
    }

    void enter(String id, String text) {
        element(id).sendKeys(Keys.chord(Keys.CONTROL, "a"), text, Keys.ENTER, Keys.ESCAPE);
    }

    void clickEvent(String name) {
        List<?> point = (List<?>) run(
                "const {diagram, session: {run}} = viewer, box = document.getElementById('diagram').getBoundingClientRect();"
                        + "const event = run.events.findIndex((_, i) => run.label(i) === arguments[0]);"
                        + "return [box.x + diagram.x(event), box.y + diagram.y(event)]",
                name);
        new Actions(driver)
                .moveToLocation(((Number) point.get(0)).intValue(), ((Number) point.get(1)).intValue())
                .click()
                .perform();
    }

    /** Returns which of the page's colours the canvas has at the centre of an event. */
    String colourOf(String name, String... candidates) {
        settle();
        return (String) run(
                "const {diagram, session: {run}} = viewer, {context, colours} = diagram.pen;"
                        + "const event = run.events.findIndex((_, i) => run.label(i) === arguments[0]);"
                        + "const pixel = context.getImageData(diagram.x(event), diagram.y(event), 1, 1).data;"
                        + "const hex = '#' + [...pixel].slice(0, 3).map(v => v.toString(16).padStart(2, '0')).join('');"
                        + "return arguments[1].find(colour => colours[colour] === hex) ?? hex",
                name,
                List.of(candidates));
    }

    Object run(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }

    /** Leaves a screenshot beside the page, for people to look at. */
    void screenshot(String name) throws IOException {
        settle();
        Files.write(DIRECTORY.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
    }

    void assertNothingWentWrong() {
        assertThat(driver.manage().logs().get(LogType.BROWSER).getAll())
                .noneMatch(entry -> entry.getLevel().equals(Level.SEVERE));
        assertThat(run("return performance.getEntriesByType('resource').length"))
                .isEqualTo(0L);
    }

    private void settle() {
        driver.executeAsyncScript("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))");
    }

    @Override
    public void close() {
        driver.quit();
    }
}
