package dev.faultline.trace.text;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Stated;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads the lines {@code thread|operation|location} of a text trace. */
final class TextParser {
  static final Map<String, Integer> FLAGS =
      Map.of(
          "atomic", AccessBits.ATOMIC,
          "unchecked", AccessBits.UNCHECKED,
          "locked", AccessBits.LOCKED,
          "loop", AccessBits.AFTER_BACK_EDGE);

  private static final List<String> MAY_WAIT =
      List.of("acq", "rel", "post", "wait", "reset", "fork", "join", "forget");

  private static final Pattern NUMBER = Pattern.compile("0[xX][0-9a-fA-F]+|[0-9]+");
  private static final long ADDRESS_LIMIT = TextTrace.FIRST_CELL;
  private static final int MAX_ACCESS_BYTES = 65_536;
  private static final int MAX_LIVE_THREADS = 2048;
  private static final long MAX_INSTRUCTIONS = 1L << 40;

  private final String name;
  private final TextProcessBuilder process = new TextProcessBuilder();
  private final Map<String, Integer> objects = new HashMap<>();
  private int lineNumber;

  TextParser(String name) {
    this.name = name;
  }

  void line(String text) {
    lineNumber++;
    int comment = text.indexOf('#');
    String line = (comment < 0 ? text : text.substring(0, comment)).strip();
    if (line.isEmpty()) {
      return;
    }
    String[] fields = line.split("\\|", 3);
    if (fields.length < 2 || fields[0].isBlank()) {
      throw error("expected thread|operation|location, as in T0|w(x)|main.c:8");
    }
    String operation = fields[1].strip();
    List<String> arguments = List.of();
    int open = operation.indexOf('(');
    if (open >= 0) {
      if (!operation.endsWith(")")) {
        throw error("the operation lacks its closing parenthesis");
      }
      String inside = operation.substring(open + 1, operation.length() - 1);
      if (!inside.isBlank()) {
        arguments = Arrays.stream(inside.split(",", -1)).map(String::strip).toList();
      }
      operation = operation.substring(0, open).strip();
    }
    String keyword = operation.toLowerCase(Locale.ROOT);
    // RAPID's markers of transactions, lock requests and branches say nothing that replay uses.
    if (List.of("begin", "end", "req", "branch").contains(keyword)) {
      return;
    }
    if (!process.switchTo(fields[0].strip())) {
      throw error(fields[0].strip() + " has exited; move its exit() after its last event");
    }
    String location = fields.length > 2 ? fields[2].strip() : "";
    if (MAY_WAIT.contains(keyword)) {
      process.place(location);
    }
    apply(keyword, arguments, location);
    if (process.mostLiveThreads() > MAX_LIVE_THREADS) {
      throw error(
          "over "
              + MAX_LIVE_THREADS
              + " threads are alive at once, which is the limit; start each with fork(), and end"
              + " it with exit() or join()");
    }
  }

  ProcessTrace finish() {
    if (process.isEmpty()) {
      throw new TraceException(
          name + " holds no events; a text trace has lines such as T0|w(x)|main.c:8");
    }
    return process.build();
  }

  private void apply(String keyword, List<String> arguments, String location) {
    switch (keyword) {
      case "r" -> access(TextProcessBuilder.Kind.READ, arguments, location);
      case "w" -> access(TextProcessBuilder.Kind.WRITE, arguments, location);
      case "rmw" -> access(TextProcessBuilder.Kind.LOCKED_UPDATE, arguments, location);
      case "acq" -> process.state(Stated.ACQUIRE, object(arguments), 0);
      case "rel" -> process.state(Stated.RELEASE, object(arguments), 0);
      case "post" -> process.state(Stated.POST, object(arguments), 0);
      case "wait" -> process.state(Stated.WAIT, object(arguments), 0);
      case "reset" -> process.state(Stated.RESET, object(arguments), 0);
      case "fork" -> process.fork(otherThread(arguments));
      case "join" -> process.join(otherThread(arguments));
      case "exit" -> process.exit();
      case "sync" -> process.state(Stated.SYNC, 0, 0);
      case "fence" -> process.state(Stated.FENCE, 0, 0);
      case "syscall" -> process.state(Stated.SYSCALL, 0, 0);
      case "insns" ->
          process.event(
              EventType.INSTRUCTIONS, number(only(arguments), 0, MAX_INSTRUCTIONS, "the count"));
      case "forget" -> forget(arguments);
      default ->
          throw error(
              "unknown operation '"
                  + keyword
                  + "'; use r, w, rmw, acq, rel, fork, join, exit, fence, insns, post, wait,"
                  + " reset, sync, syscall or forget");
    }
  }

  private void access(TextProcessBuilder.Kind kind, List<String> arguments, String location) {
    if (arguments.isEmpty() || arguments.get(0).isEmpty()) {
      throw error("an access needs a name, or an address and a size, as in w(0x1000,4)");
    }
    int size = 0;
    int flags = 0;
    for (String argument : arguments.subList(1, arguments.size())) {
      Integer flag = FLAGS.get(argument.toLowerCase(Locale.ROOT));
      if (flag != null) {
        flags |= flag;
      } else if (size == 0) {
        size = (int) number(argument, 1, MAX_ACCESS_BYTES, "the size");
      } else {
        throw error("unknown flag '" + argument + "'; use atomic, unchecked, locked or loop");
      }
    }
    // RAPID names variables by bare numbers, so only a size makes a number an address.
    String target = arguments.get(0);
    boolean isAddress = size > 0 && NUMBER.matcher(target).matches();
    if (!isAddress && size > AccessBits.MAX_SIZE) {
      throw error("a named cell holds at most 64 bytes; give an address instead");
    }
    long address =
        isAddress ? number(target, 0, ADDRESS_LIMIT - size, "the address") : process.cell(target);
    if (flags != 0) {
      process.state(Stated.FLAGS, flags, 0);
    }
    process.access(kind, address, size == 0 ? Long.BYTES : size, location);
  }

  private void forget(List<String> arguments) {
    if (arguments.size() == 2) {
      long address = number(arguments.get(0), 0, ADDRESS_LIMIT - 1, "the address");
      long length = number(arguments.get(1), 1, ADDRESS_LIMIT - address, "the length");
      process.state(Stated.FORGET, address, length);
    } else {
      process.state(Stated.FORGET, process.cell(only(arguments)), AccessBits.MAX_SIZE);
    }
  }

  private int object(List<String> arguments) {
    return objects.computeIfAbsent(only(arguments), unused -> objects.size());
  }

  private String otherThread(List<String> arguments) {
    String thread = only(arguments);
    if (process.isCurrent(thread)) {
      throw error("a thread cannot fork or join itself; name another thread");
    }
    return thread;
  }

  private String only(List<String> arguments) {
    if (arguments.size() != 1) {
      throw error("this operation takes one argument, not " + arguments.size());
    }
    return arguments.get(0);
  }

  private long number(String text, long min, long max, String what) {
    String rule = what + " must be a number from " + min + " to " + max + ", not '" + text + "'";
    try {
      boolean hexadecimal = text.regionMatches(true, 0, "0x", 0, 2);
      long value = hexadecimal ? Long.parseLong(text.substring(2), 16) : Long.parseLong(text);
      if (value < min || value > max) {
        throw error(rule);
      }
      return value;
    } catch (NumberFormatException malformed) {
      throw error(rule);
    }
  }

  private TraceException error(String problem) {
    return new TraceException(name + ":" + lineNumber + ": " + problem);
  }
}
