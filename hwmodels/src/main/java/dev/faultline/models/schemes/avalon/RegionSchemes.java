package dev.faultline.models.schemes.avalon;

import static dev.faultline.models.schemes.avalon.Response.RAISE;
import static dev.faultline.models.schemes.avalon.Response.TOLERATE;
import static dev.faultline.models.schemes.avalon.Response.VALIDATE;
import static dev.faultline.models.schemes.avalon.Response.WAIT;

import dev.faultline.models.Host;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.Watcher;
import dev.faultline.models.WatcherType;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The six schemes, each a way to track readers and a response to a writer and to a reader. */
public final class RegionSchemes {
  public static final Setting<Integer> CLOCK_BITS =
      Setting.integer(
          "avalon-i.clock-bits",
          21,
          2,
          32,
          "Bits for the clock in a metadata word. An overflow resets all clocks.");

  private static final Setting<Boolean> WAITS =
      Setting.flag(
          "avalon-i.wait",
          true,
          "Wait at conflicts. Without that it is the paper's Avalon-I-no-wait, which never raises.");

  private static final String CONFLICT = "a region conflict";
  private static final String DEADLOCK = "a deadlock while waiting out conflicts";

  public static final SchemeType FASTRCD =
      new Raising(new Variant("fastrcd", "FastRCD", CONFLICT, Readers.PRECISE, RAISE, RAISE));

  public static final SchemeType VALOR =
      new Raising(
          new Variant(
              "valor",
              "Valor",
              CONFLICT + ", at the reader's region end if it is read-write",
              Readers.LOGGED,
              RAISE,
              VALIDATE));

  public static final SchemeType FASTRCD_A =
      new Waiting(new Variant("fastrcd-a", "FastRCD-A", DEADLOCK, Readers.PRECISE, WAIT, WAIT));

  public static final SchemeType VALOR_A =
      new Waiting(
          new Variant(
              "valor-a",
              "Valor-A",
              DEADLOCK + ", or a failed read validation",
              Readers.LOGGED,
              WAIT,
              VALIDATE));

  public static final SchemeType AVALON_P =
      new Waiting(new Variant("avalon-p", "Avalon-P", DEADLOCK, Readers.PRECISE, WAIT, TOLERATE));

  public static final SchemeType AVALON_I =
      new Waiting(new Variant("avalon-i", "Avalon-I", DEADLOCK, Readers.IMPRECISE, WAIT, TOLERATE));

  private RegionSchemes() {}

  /** Whether a scheme waits out conflicts. */
  public static boolean waits(SchemeType type) {
    return type instanceof Waiting;
  }

  private enum Readers {
    PRECISE,
    LOGGED,
    IMPRECISE
  }

  private record Variant(
      String id,
      String title,
      String raisesOn,
      Readers readers,
      Response toWriter,
      Response toReader) {

    SchemeInfo info() {
      List<String> limits = new ArrayList<>();
      limits.add(
          "The paper instruments Java programs. Here conflicts are between bytes, and the costs are"
              + " counts of metadata bytes and operations, not measured overheads.");
      if (toWriter == WAIT) {
        limits.add(
            "Waiting changes the interleaving, but each thread keeps its recorded control flow and"
                + " each lock its recorded order.");
      }
      String paper = "Avoiding Consistency Exceptions Under Strong Memory Models, ISMM 2017";
      return new SchemeInfo(id, title, paper, raisesOn, false, List.copyOf(limits));
    }

    List<Setting<?>> settings() {
      return readers == Readers.IMPRECISE ? List.of(CLOCK_BITS, WAITS) : List.of();
    }

    RegionModel model(Settings settings, Host host) {
      RegionModel.MetadataFactory metadata =
          (shadow, threads, exceptions) ->
              switch (readers) {
                case PRECISE -> new ReadMaps();
                case LOGGED -> new Versions(exceptions);
                case IMPRECISE -> new StateWords(shadow, threads, settings.get(CLOCK_BITS));
              };
      boolean mayWait = readers != Readers.IMPRECISE || settings.get(WAITS);
      return new RegionModel(toWriter, toReader, mayWait, metadata, host);
    }

    @Override
    public String toString() {
      return id;
    }
  }

  private record Raising(Variant variant) implements WatcherType {
    @Override
    public SchemeInfo info() {
      return variant.info();
    }

    @Override
    public List<Setting<?>> settings() {
      return variant.settings();
    }

    @Override
    public Watcher watch(Settings settings, Host host) {
      return variant.model(settings, host);
    }
  }

  private record Waiting(Variant variant) implements SchemeType {
    @Override
    public SchemeInfo info() {
      return variant.info();
    }

    @Override
    public List<Setting<?>> settings() {
      return variant.settings();
    }

    @Override
    public Scheme create(Settings settings, Host host) {
      RegionModel model = variant.model(settings, host);
      return CommonMachine.isShared(settings)
          ? new TimedWaitingModel(model, CommonMachine.design(settings), host)
          : new WaitingModel(model);
    }

    @Override
    public Map<String, Function<Host, Scheme>> baselines(Settings settings) {
      return CommonMachine.isShared(settings)
          ? NoDetection.on(CommonMachine.design(settings))
          : Map.of(NoWaiting.NAME, NoWaiting::new);
    }
  }
}
