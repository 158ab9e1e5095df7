// Turns reflections into the kernels' tables.
import { concatenate } from "../../../../engine/math/arrays.js";
import { linspace } from "../../../../engine/math/grids.js";
import { heldValueAt } from "../../../../engine/math/interpolation.js";
import type { FacetReflection, Reflection, SpectralCurve } from "../../../../variables/index.js";
import { facetsAt, facingArea, mirrorReflectance } from "../../../optics/index.js";
import { GROUND_KIND, GROUND_PARAMETERS, type GroundTables } from "../sampling/ground.js";
import { valueAt } from "./curves.js";

/** Steps of 1/8 degree. Tables in such steps stay exact. */
const MIRROR_NODES = 721;
/** A mirror's albedo, by which paths are steered, is its reflectivity at this cosine. */
const TYPICAL_COSINE = 0.5;
/** A glint's gain is costly, and changes fastest near the horizon. */
const GAIN_COSINES = linspace(0, 1, 49).map((root) => root * root);

interface Ground {
  readonly kind: keyof typeof GROUND_KIND;
  readonly parameters: readonly number[];
  readonly table?: { readonly lengths: readonly number[]; readonly values: Float64Array };
}

const mirrorCosines = (): Float64Array => linspace(0, Math.PI / 2, MIRROR_NODES).map(Math.cos);

function facetGround(reflection: FacetReflection, hertz: number): Ground {
  const [facets, cosines] = [facetsAt(reflection, hertz), mirrorCosines()];
  const { variance, water } = facets;
  const areas = cosines.map((cosine) => facingArea(cosine, variance));
  const known = GAIN_COSINES.map((cosine) => facets.gain(cosine));
  const gains = cosines.map((cosine) => heldValueAt(GAIN_COSINES, known, cosine));
  const [typical] = facets.fresnel(Float64Array.of(TYPICAL_COSINE));
  return {
    kind: "facets",
    parameters: [water * typical, variance, water],
    table: {
      lengths: [MIRROR_NODES],
      values: concatenate([facets.fresnel(cosines), areas, gains]),
    },
  };
}

function mirrorGround(reflection: Reflection, hertz: number): Ground {
  const mirror = mirrorReflectance(reflection, Float64Array.of(hertz));
  if (!mirror) throw new Error(`photons have no table for a ${reflection.type} surface`);
  const values = new Float64Array(4 * MIRROR_NODES);
  mirrorCosines().forEach((cosine, node) => {
    const { r11, r12, r33, r34 } = mirror(cosine);
    values.set([r11[0], r12[0], r33[0], r34[0]], 4 * node);
  });
  const parameters = [mirror(TYPICAL_COSINE).r11[0]];
  return { kind: "specular", parameters, table: { lengths: [MIRROR_NODES], values } };
}

function groundOf(reflection: Reflection, hertz: number): Ground {
  const valuesOf = (...curves: SpectralCurve[]): number[] =>
    curves.map((curve) => valueAt(curve, hertz, `the ${reflection.type} surface`));
  switch (reflection.type) {
    case "lambertian":
    case "uniform":
    case "specular":
      return { kind: reflection.type, parameters: valuesOf(reflection.albedo) };
    case "rpv": {
      const { rho_0, k, g, rho_c } = reflection;
      return { kind: "rpv", parameters: valuesOf(rho_0, k, g, rho_c) };
    }
    case "tabulated": {
      const axes = [reflection.incoming, reflection.outgoing, reflection.azimuth];
      const values = concatenate([...axes, reflection.brf]);
      const lengths = axes.map(({ length }) => length);
      return { kind: "tabulated", parameters: [], table: { lengths, values } };
    }
    case "facets":
      return facetGround(reflection, hertz);
    default:
      return mirrorGround(reflection, hertz);
  }
}

export function groundTables(reflections: readonly Reflection[], hertz: number): GroundTables {
  const grounds = reflections.map((reflection) => groundOf(reflection, hertz));
  const groundParameters = new Float64Array(GROUND_PARAMETERS * grounds.length);
  const groundShape = new Int32Array(4 * grounds.length);
  let stored = 0;
  grounds.forEach(({ parameters, table }, i) => {
    groundParameters.set(parameters, GROUND_PARAMETERS * i);
    if (table) groundShape.set([stored, ...table.lengths], 4 * i);
    stored += table?.values.length ?? 0;
  });
  return {
    groundKind: Int32Array.from(grounds, ({ kind }) => GROUND_KIND[kind]),
    groundParameters,
    groundShape,
    groundValues: concatenate(grounds.map(({ table }) => table?.values ?? [])),
  };
}
