package dev.faultline.reports;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.xml.parsers.DocumentBuilderFactory;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.w3c.dom.Element;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Headless Chromium, from the PATH. */
public final class Browser implements AutoCloseable {
  /** It warns that it lacks typed DevTools bindings, which these tests do not use. */
  private static final Logger SELENIUM = Logger.getLogger("org.openqa.selenium");

  private final ChromeDriver driver;
  private final Path downloads;

  public Browser(Path downloads) {
    this.downloads = downloads;
    SELENIUM.setLevel(Level.SEVERE);
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(onPath("chromium"))
            .addArguments(
                "--headless",
                "--window-size=1280,900",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync")
            .setExperimentalOption(
                "prefs", Map.of("download.default_directory", downloads.toString()));
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability(
        "goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL", LogType.PERFORMANCE, "ALL"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver")).build(),
            options);
  }

  public ChromeDriver driver() {
    return driver;
  }

  public void open(Path page, String fragment) {
    driver.get("about:blank");
    consoleMessages();
    requests();
    driver.get(page.toUri() + fragment);
  }

  public WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  /** Clicks a tab, and waits for its view. */
  public void show(String view) {
    find("nav a[href='#" + view + "']").click();
    settle();
  }

  /** Lets the page handle the events that are queued. */
  public void settle() {
    driver.executeAsyncScript("requestAnimationFrame(() => setTimeout(arguments[0]))");
  }

  public List<String> visibleTexts(String selector) {
    return driver.findElements(By.cssSelector(selector)).stream()
        .filter(WebElement::isDisplayed)
        .map(WebElement::getText)
        .toList();
  }

  /** Waits for the download, and removes it once it is read. */
  public Element savedSvg(String name) throws Exception {
    File saved = downloads.resolve(name).toFile();
    while (saved.length() == 0) {
      Thread.sleep(50);
    }
    Element svg =
        DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(saved).getDocumentElement();
    Files.delete(saved.toPath());
    return svg;
  }

  public List<String> consoleMessages() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  /** Every address that was asked for since the last call, inline data aside. */
  public List<String> requests() {
    JsonMapper json = JsonMapper.shared();
    List<String> urls = new ArrayList<>();
    for (LogEntry entry : driver.manage().logs().get(LogType.PERFORMANCE)) {
      JsonNode event = json.readTree(entry.getMessage()).path("message");
      if (event.path("method").asString().equals("Network.requestWillBeSent")) {
        urls.add(event.at("/params/request/url").asString());
      }
    }
    urls.removeIf(url -> url.startsWith("data:"));
    return urls;
  }

  @Override
  public void close() {
    driver.quit();
  }

  private static File onPath(String program) {
    for (String folder : System.getenv("PATH").split(File.pathSeparator)) {
      if (Files.isExecutable(Path.of(folder, program))) {
        return new File(folder, program);
      }
    }
    throw new IllegalStateException(program + " is not on the PATH; `make test` installs it");
  }
}
