package dev.faultline.analyzer;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * A class that was compiled against a release still links. The resource released-api.txt has every
 * member of the released types, as {@link #main} prints them when run with that release's jars.
 */
class ReleasedApiTest {
  private static final String TO_IMPLEMENT = "abstract ";

  /** Prints the members of the named types. */
  public static void main(String[] types) throws ReflectiveOperationException {
    for (String type : types) {
      System.out.println(type);
      members(type).forEach(member -> System.out.println("  " + member));
    }
  }

  @Test
  void everyReleasedMemberIsStillThereAndNoNewOneMustBeImplemented() throws Exception {
    Path list = Path.of(Objects.requireNonNull(getClass().getResource("released-api.txt")).toURI());
    String[] types = Files.readString(list).split("\n(?! )");
    assertThat(types).isNotEmpty();
    for (String block : types) {
      List<String> lines = block.lines().map(String::strip).toList();
      Set<String> now = members(lines.get(0));
      assertThat(now).as(lines.get(0)).containsAll(lines.subList(1, lines.size()));
      if (isImplementedByUsers(lines.get(0))) {
        assertThat(lines)
            .containsAll(now.stream().filter(m -> m.startsWith(TO_IMPLEMENT)).toList());
      }
    }
  }

  private static boolean isImplementedByUsers(String type) {
    return type.startsWith("dev.faultline.models.");
  }

  private static Set<String> members(String name) throws ReflectiveOperationException {
    Class<?> type = Class.forName(name);
    Set<String> members = new TreeSet<>();
    for (Method method : type.getMethods()) {
      if (method.getDeclaringClass().getName().startsWith("dev.faultline")
          && !method.getName().matches("equals|hashCode|toString")) {
        int modifiers = method.getModifiers() & (Modifier.STATIC | Modifier.ABSTRACT);
        String signature = method.getName() + list(method.getParameterTypes());
        members.add(describe(modifiers, method.getReturnType(), signature));
      }
    }
    // A record's accessors are public API, and its constructor only if a scheme must call it.
    if (!type.isRecord() || isImplementedByUsers(name)) {
      for (Constructor<?> constructor : type.getConstructors()) {
        members.add("new" + list(constructor.getParameterTypes()));
      }
    }
    for (Field field : type.getFields()) {
      // The compiler copies a constant's value into the classes that use it.
      boolean constant = Modifier.isStatic(field.getModifiers()) && field.getType().isPrimitive();
      String value = constant ? " = " + field.get(null) : "";
      members.add(
          describe(
              field.getModifiers() & Modifier.STATIC, field.getType(), field.getName() + value));
    }
    return members;
  }

  private static String describe(int modifiers, Class<?> type, String rest) {
    return (Modifier.toString(modifiers) + " " + shortName(type) + " " + rest).strip();
  }

  private static String list(Class<?>[] types) {
    return Arrays.stream(types)
        .map(ReleasedApiTest::shortName)
        .collect(Collectors.joining(", ", "(", ")"));
  }

  private static String shortName(Class<?> type) {
    return type.getTypeName().replaceFirst("^(dev.faultline|java.lang|java.util)\\.", "");
  }
}
