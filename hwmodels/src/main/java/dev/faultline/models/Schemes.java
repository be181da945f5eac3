package dev.faultline.models;

import dev.faultline.models.schemes.arc.ArcType;
import dev.faultline.models.schemes.avalon.RegionSchemes;
import dev.faultline.models.schemes.ce.ConflictExceptionsType;
import dev.faultline.models.schemes.ce.TimedType;
import dev.faultline.models.schemes.clean.CleanType;
import dev.faultline.models.schemes.drfx.DrfxType;
import dev.faultline.models.schemes.hb.HappensBeforeType;
import dev.faultline.models.schemes.hb.WeakCausalPrecedenceType;
import dev.faultline.models.schemes.vulcan.VulcanType;
import java.util.List;
import java.util.Optional;

/** The registry: one line for each scheme, in the order that reports show them. */
public final class Schemes {
  private static final List<SchemeType> ALL =
      List.of(
          new ConflictExceptionsType(),
          TimedType.CE_PLUS,
          new ArcType(),
          new DrfxType(),
          new VulcanType(),
          new CleanType(),
          RegionSchemes.FASTRCD,
          RegionSchemes.VALOR,
          RegionSchemes.FASTRCD_A,
          RegionSchemes.VALOR_A,
          RegionSchemes.AVALON_P,
          RegionSchemes.AVALON_I,
          new HappensBeforeType(),
          new WeakCausalPrecedenceType());

  private Schemes() {}

  public static List<SchemeType> all() {
    return ALL;
  }

  public static Optional<SchemeType> find(String id) {
    return ALL.stream().filter(type -> type.info().id().equalsIgnoreCase(id)).findFirst();
  }
}
