// What `surface_optics_agenda` and the emissivity of `surface_field` say of the ground.
import { surface_optics_agenda } from "../../../agendas/index.js";
import { InputError, type MethodContext } from "../../../engine/index.js";
import { linspace, sortedUnique } from "../../../engine/math/grids.js";
import { sparseRow } from "../../../engine/math/sparse.js";
import type { ValueOf } from "../../../engine/workspace/variable.js";
import type * as v from "../../../variables/index.js";
import { emissivityAt } from "./views.js";

type SurfaceAgenda = ValueOf<typeof surface_optics_agenda>;

/**
 * The agenda, if the user has set it. It is not declared as an input, because it would then be
 * checked even where it never runs.
 */
export function chosenSurfaceAgenda(context: MethodContext): SurfaceAgenda | undefined {
  const entry = context
    .entries()
    .find(({ variable }) => variable.name === surface_optics_agenda.name);
  return entry?.value as SurfaceAgenda | undefined;
}

/** The default emissivity of 1 says nothing. */
export function statesNothing({ followsField, emissivity }: v.SurfaceOptics): boolean {
  return followsField && emissivity.data.every((value) => value === 1);
}

/** Steps of half a degree. */
const ZENITH_ANGLES = 181;

/** The reflection that an agenda of a user's own amounts to, from views at many angles. */
async function tabulated(
  agenda: SurfaceAgenda,
  grid: Float64Array,
  ground: number,
  context: MethodContext,
): Promise<v.Reflection> {
  const [frequency, zenith] = [sortedUnique(grid), linspace(0, 90, ZENITH_ANGLES)];
  const middle = (ZENITH_ANGLES - 1) / 2;
  const ray_path_observers: v.Observer[] = [
    ...Array.from(zenith, (angle): v.Observer => ({ pos: [ground, 0, 0], los: [180 - angle, 0] })),
    { pos: [ground, 50, 100], los: [180 - zenith[middle], 100] },
  ];
  const { surface_optics: optics } = await context.call(agenda, {
    frequency_grid: frequency,
    ray_path_observers,
  });
  const reflected = (ray: number, f: number, sign: number): number =>
    1 - emissivityAt(optics, ray, f, 0) - sign * emissivityAt(optics, ray, f, 1);
  const differs = (ray: number): boolean =>
    frequency.some((_, f) => reflected(ray, f, 1) !== reflected(middle, f, 1));
  if (differs(ZENITH_ANGLES))
    context.warn(
      "surface_optics_agenda varies with place or azimuth, but this solver takes it looking north at latitude and longitude 0",
    );
  const views = sparseRow(optics.skyWeights, middle).column;
  if (views.length === 1 && optics.skyViews[views[0]].los[0] === zenith[middle]) {
    const [vertical, horizontal] = [1, -1].map((sign) =>
      Float64Array.from({ length: frequency.length * ZENITH_ANGLES }, (_, i) =>
        reflected(i % ZENITH_ANGLES, Math.floor(i / ZENITH_ANGLES), sign),
      ),
    );
    return { type: "mirror", zenith, frequency, vertical, horizontal };
  }
  const values = frequency.map((_, f) => reflected(middle, f, 0));
  if (values.some((albedo) => albedo > 0) && (views.length === 0 || differs(0)))
    context.warn(
      "this solver cannot follow surface_optics_agenda, and takes a Lambertian ground of the same emissivity at 45 degrees. " +
        "Describe the ground by surface_reflection, which every solver follows",
    );
  return { type: "lambertian", albedo: { frequency, values } };
}

/**
 * The ground that the agenda or the emissivity describes. It is undefined if both are at their
 * defaults.
 */
export async function statedGround(
  inputs: {
    readonly frequency_grid: Float64Array;
    readonly surface_field: v.SurfaceField | undefined;
    readonly surface_reflection: v.Surface | undefined;
  },
  ground: number,
  context: MethodContext,
): Promise<v.StatedGround | undefined> {
  const { frequency_grid, surface_field: field } = inputs;
  const agenda = chosenSurfaceAgenda(context);
  if (!agenda) {
    if (!field || field.emissivity === 1) return undefined;
    const { emissivity } = field;
    return { reflection: { type: "specular", albedo: 1 - emissivity }, emissivity };
  }
  try {
    const { surface_optics: optics } = await context.call(agenda, {
      frequency_grid,
      ray_path_observers: [{ pos: [ground, 0, 0], los: [180, 0] }],
    });
    if (statesNothing(optics)) return undefined;
    return {
      reflection: optics.reflection ?? (await tabulated(agenda, frequency_grid, ground, context)),
    };
  } catch (error) {
    // An agenda that was written for other frequencies need not stop a run that has another ground.
    if (!(error instanceof InputError) || !inputs.surface_reflection) throw error;
    context.warn(
      `the ground is surface_reflection, since in surface_optics_agenda ${error.reason}`,
    );
    return undefined;
  }
}
