// A source is one contribution to the absorption: a gas's lines, a continuum, a CIA pair or a
// measured cross section.
import type { MethodContext } from "../../engine/index.js";
import { optional } from "../../engine/index.js";
import { extent } from "../../engine/math/arrays.js";
import { WAVENUMBER } from "../../engine/math/constants.js";
import * as v from "../../variables/index.js";
import { warnIfUncovered, type Span } from "./coverage.js";
import { absorbers, CONTINUUM_PARTS, withAbsorbers } from "./double-counting.js";
import { reachOf } from "./lines/cross-section.js";
import { lineTerm, type LineSettings } from "./lines/term.js";
import { continuumSpan, continuumTerm } from "./tabulated/mt-ckd.js";
import { familyOfSpectra, spanOf } from "./tabulated/family.js";
import { tabulatedTerm, type TableRules } from "./tabulated/term.js";
import { AIR, conditionsOf, withTerms, type Conditions, type Term } from "./terms.js";

export const CATALOGUES = [
  v.absorption_lines,
  v.partition_tables,
  v.absorption_cia,
  v.absorption_xsc,
  optional(v.absorption_continuum),
] as const;

export interface Catalogues {
  readonly absorption_lines: readonly v.LineList[];
  readonly absorption_cia: readonly v.TabulatedSpectrum[];
  readonly absorption_xsc: readonly v.TabulatedSpectrum[];
  readonly absorption_continuum: v.WaterContinuum | undefined;
}

export interface Source {
  readonly kind: v.SpectraComponent["kind"];
  readonly gases: readonly string[];
  /** Where it has data. */
  readonly spans: readonly Span[];
  readonly absorbers: readonly v.Absorber[];
  term(conditions: Conditions): Term;
}

/** Hz. MT_CKD is what remains of water's absorption after lines that are cut here. */
const CONTINUUM_CUTOFF = 25 * WAVENUMBER;
/** Lines further apart than their reach leave a gap in the data, if it is also wider than this (Hz). */
const LEAST_GAP = 100 * WAVENUMBER;

/** Where the lines reach, to the nearest LEAST_GAP. */
function lineSpans({ position }: v.LineList, reach: number): Span[] {
  const [from, to] = extent(position);
  if (!Number.isFinite(reach))
    return [[Math.max(0, from - CONTINUUM_CUTOFF), to + CONTINUUM_CUTOFF]];
  const bins = new Map<number, [number, number]>();
  for (const hertz of position) {
    const bin = bins.get(Math.floor(hertz / LEAST_GAP));
    if (!bin) bins.set(Math.floor(hertz / LEAST_GAP), [hertz, hertz]);
    else if (hertz < bin[0]) bin[0] = hertz;
    else if (hertz > bin[1]) bin[1] = hertz;
  }
  return [...bins].map(([key, [first, last]]) => [
    Math.max(0, first - reach),
    Math.max(last + reach, bins.get(key + 1)?.[0] ?? 0),
  ]);
}

export function lineSource(
  lines: v.LineList,
  settings: LineSettings,
  context: MethodContext,
): Source {
  const { species, position, intensity } = lines;
  const reach = reachOf(settings.shape);
  const spans = context.memo(["line spans", lines, reach], () => lineSpans(lines, reach));
  const catalogue = `${position.length} lines from ${position[0]} Hz, ${intensity[0]} m2 Hz`;
  return {
    kind: "line",
    gases: [species],
    spans,
    absorbers: [{ name: species, model: "absorption_lines", spans, catalogue }],
    term: (conditions) => lineTerm(lines, settings, conditions, context),
  };
}

function continuumSource(continuum: v.WaterContinuum): Source {
  const spans = [continuumSpan(continuum)];
  return {
    kind: "continuum",
    gases: ["H2O"],
    spans,
    absorbers: absorbers("MT_CKD", CONTINUUM_PARTS.both, spans),
    term: (conditions) => continuumTerm(continuum, "both", conditions),
  };
}

/** Adds the sources one at a time, so that only one's cross sections are held. */
export function withSources(
  sum: v.Absorption,
  air: v.AtmPoints,
  sources: readonly Source[],
  context: MethodContext,
): v.Absorption {
  function* terms(): Generator<Term> {
    for (const source of sources) yield source.term(conditionsOf(sum, air));
  }
  const added = sources.flatMap((source) => source.absorbers);
  return withAbsorbers(withTerms(sum, air, terms()), added, context);
}

/** A table of cross sections of one gas or a pair. `origin` names it in warnings of double counting. */
export function familySource(
  gases: readonly string[],
  family: v.TableFamily,
  origin: string,
  rules: TableRules,
  context: MethodContext,
): Source {
  const spans = family.tables.map(spanOf);
  return {
    kind: gases.length === 2 ? "cia" : "xsc",
    gases,
    spans,
    absorbers: absorbers(origin, [gases.join("-")], spans),
    term: (conditions) => tabulatedTerm(gases, family, rules, conditions, context),
  };
}

export function tabulatedSource(
  spectra: readonly v.TabulatedSpectrum[],
  rules: TableRules,
  context: MethodContext,
): Source {
  const { gases } = spectra[0];
  const origin = gases.length === 2 ? "CIA data" : "measured cross sections";
  return familySource(gases, familyOfSpectra(spectra), origin, rules, context);
}

/**
 * The sources for the gases in `present`. `settingsOf` gives one or more ways to sum a gas's lines,
 * each of which becomes a source.
 */
export function sourcesFor(
  present: readonly string[],
  data: Catalogues,
  settingsOf: (lines: v.LineList) => LineSettings[],
  rules: TableRules,
  context: MethodContext,
): Source[] {
  const continuum = present.includes("H2O") ? data.absorption_continuum : undefined;
  const sources: Source[] = [];
  for (const lines of data.absorption_lines.filter(({ species }) => present.includes(species))) {
    for (const given of settingsOf(lines)) {
      const forContinuum = {
        cutoff: CONTINUUM_CUTOFF,
        halfwidths: 0,
        pedestal: true,
        anchored: false,
      };
      const isCut = continuum !== undefined && lines.species === "H2O";
      if (
        isCut &&
        (Math.abs(given.shape.cutoff / CONTINUUM_CUTOFF - 1) > 1e-9 || given.shape.halfwidths > 0)
      )
        context.warn(
          "the H2O lines are cut at 25 cm-1, whatever cutoff says, since the continuum presumes it",
        );
      const settings = isCut ? { ...given, shape: { ...given.shape, ...forContinuum } } : given;
      sources.push(lineSource(lines, settings, context));
    }
  }
  if (continuum) sources.push(continuumSource(continuum));
  for (const spectra of v
    .spectraByName([...data.absorption_cia, ...data.absorption_xsc])
    .values()) {
    const { gases } = spectra[0];
    const absent = gases.find((gas) => gas !== AIR && !present.includes(gas));
    if (absent === undefined) sources.push(tabulatedSource(spectra, rules, context));
    else context.warn(`the ${gases.join("-")} data are not used, since the gas holds no ${absent}`);
  }
  return sources;
}

function spansOf(gas: string, sources: readonly Source[]): Span[] {
  return sources.filter(({ gases }) => gases.includes(gas)).flatMap(({ spans }) => spans);
}

/** Says what a gas lacks at these frequencies. `modelled` is where a model stands in for data. */
export function warnOfGaps(
  gas: string,
  sources: readonly Source[],
  frequency: Float64Array,
  context: MethodContext,
  modelled: readonly Span[] = [],
): void {
  const ofKind = (kind: Source["kind"]): Source[] =>
    sources.filter((one) => one.kind === kind && one.gases[0] === gas);
  if (gas === "H2O" && ofKind("continuum").length > 0 && ofKind("line").length === 0)
    context.warn("H2O has a continuum but no lines");
  const data = sources.filter(({ kind }) => kind !== "rayleigh");
  warnIfUncovered(gas, [...spansOf(gas, data), ...modelled], frequency, context);
}
