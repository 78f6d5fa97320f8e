package kindred;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;

/** The service that started this process: src/adapters/local-server/jvm.ts is the other end. */
public final class Parent {
  private static final BufferedReader IN = new BufferedReader(new InputStreamReader(System.in, UTF_8));
  private static final PrintStream OUT = new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8);

  private Parent() {}

  static Map<String, String> readSettings() throws IOException {
    Map<String, String> settings = new HashMap<>();
    for (String pair : IN.readLine().split("&")) {
      String[] parts = pair.split("=", 2);
      settings.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
    }
    return settings;
  }

  /** Ends this process when the parent closes our standard input, as the system does for one that is killed. */
  static void follow(AutoCloseable lastAct) {
    Runnable watch = () -> {
      try (lastAct) {
        IN.skip(Long.MAX_VALUE);
      } catch (Exception error) {
        // All that was acknowledged is on disk already, and nobody is left to tell.
      } finally {
        Runtime.getRuntime().halt(0);
      }
    };
    new Thread(watch, "parent").start();
  }

  static void ready(int port) {
    say("ready", String.valueOf(port));
  }

  public static void warn(String text) {
    say("warning", text);
  }

  /** Never returns. The type lets a caller write `throw`. */
  public static Error fatal(String text) {
    say("fatal", text);
    Runtime.getRuntime().halt(1);
    return new AssertionError();
  }

  private static void say(String kind, String text) {
    OUT.println(kind + " " + text.replaceAll("\\R", " "));
  }
}
