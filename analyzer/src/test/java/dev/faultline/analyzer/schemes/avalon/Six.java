package dev.faultline.analyzer.schemes.avalon;

import dev.faultline.models.SchemeType;
import dev.faultline.models.schemes.avalon.RegionSchemes;
import java.util.List;

/** The schemes under test. */
final class Six {
  static final String SOURCE = "dev.faultline.analyzer.schemes.avalon.Six#all";

  private Six() {}

  static List<SchemeType> all() {
    return List.of(
        RegionSchemes.FASTRCD,
        RegionSchemes.VALOR,
        RegionSchemes.FASTRCD_A,
        RegionSchemes.VALOR_A,
        RegionSchemes.AVALON_P,
        RegionSchemes.AVALON_I);
  }
}
