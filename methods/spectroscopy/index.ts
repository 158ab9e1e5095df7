export { guide } from "./guide.js";
export {
  absorption_coefficientFromAgenda,
  absorption_coefficientInit,
  requireGrids,
} from "./absorption.js";
export * from "./automatic.js";
export * from "../../variables/spectroscopy/band-table.js";
export * from "./cell.js";
export * from "./gas-spectra.js";
export * from "./gas-spectra-output.js";
export * from "./given-absorption.js";
export { faddeeva } from "./line-kernel/faddeeva.js";
export * from "./lines/add.js";
export * from "./lines/partition-methods.js";
export * from "./lines/read.js";
export * from "./lookup/methods.js";
export * from "./microwave/p676.js";
export * from "./microwave/pwr98.js";
export * from "./microwave/r22.js";
export { absorption_coefficientAddRayleigh, heldRayleigh } from "./rayleigh/add.js";
export * from "./rayleigh/cross-section.js";
export { familySource, withSources } from "./sources.js";
export {
  absorption_ciaRead,
  absorption_coefficientAddCIA,
  absorption_coefficientAddXsc,
  absorption_xscRead,
} from "./tabulated/methods.js";
export {
  absorption_coefficientAddContinuum,
  absorption_continuumRead,
} from "./tabulated/mt-ckd.js";
export * from "./tabulated/family.js";
export { reaches, sampled, widthsOf } from "./tabulated/sampling.js";
export {
  absorption_coefficientAddUvVisible,
  crossSectionTable,
  unmodelledAbsorbers,
  uvVisibleCrossSection,
  type CrossSectionTable,
  type UvVisibleGas,
} from "./uv-visible.js";
