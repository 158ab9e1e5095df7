import { formatNumber } from "../../../engine/format.js";
import { argument, InputError, type MethodContext } from "../../../engine/index.js";
import { extent } from "../../../engine/math/arrays.js";
import { SPEED_OF_LIGHT } from "../../../engine/math/constants.js";
import * as v from "../../../variables/index.js";
import { particleRadius } from "../../../variables/optics/spheres.js";
import { materialOf, type Material } from "../mie/materials.js";
import { mieOptics, type MieSpheres } from "../mie/profile.js";
import { MIE_REFERENCES } from "../mie/settings.js";
import { smallSphereOptics } from "../mie/small.js";
import { withIntegral } from "../../../variables/optics/profile-integral.js";
import { isWithin, type Coefficients } from "./constituent.js";
import { defineConstituent, type ModelOptics, type ModelRequest } from "./define.js";

interface Hydrometeor {
  readonly refractive_index: v.RefractiveIndex;
  /** kg/m3 */
  readonly density: number;
  /** m: the effective radius of a cloud's gamma distribution. */
  readonly radius?: number;
  /** 1/m4: N0 of precipitation, whose number per diameter is N0 exp(-slope D). */
  readonly intercept?: number;
}

const HYDROMETEORS: Readonly<Record<v.HydrometeorType, Hydrometeor>> = {
  cloud_liquid: { refractive_index: "water", density: 1000, radius: 10e-6 },
  cloud_ice: { refractive_index: "ice", density: 917, radius: 50e-6 },
  rain: { refractive_index: "water", density: 1000, intercept: 8e6 },
  snow: { refractive_index: { ice_density: 100 }, density: 100, intercept: 3e6 },
  graupel: { refractive_index: { ice_density: 400 }, density: 400, intercept: 4e6 },
};

/**
 * These give only the shape of a size distribution. Each point scales it to its own effective
 * radius.
 */
const CLOUD: v.SizeDistribution = {
  type: "gamma",
  effective_radius: 1e-5,
  effective_variance: 0.1,
};
const PRECIPITATION: v.SizeDistribution = { type: "exponential", mean_radius: 1e-4 };

const CONTENT = "water_content";
const MASS = "mass_density";

/**
 * m. Mie theory is too slow to run for every water content. So it runs on a ladder of effective
 * radii, which starts at this one and rises by the factor RUNG.
 */
const LOWEST_RUNG = 1e-4;
/** With this spacing, interpolated cross sections are within 0.7 % of the exact ones. */
const RUNG = 2 ** (1 / 6);

/**
 * The relative accuracy of the Mie sums. It need not be much better than that of the interpolation.
 */
const ACCURACY = 1e-3;

/**
 * The particles of one rung at a point. `share` is their part of the water content, and `slope` is
 * the derivative of their mass by that content.
 */
interface Rung {
  readonly radius: number;
  readonly share: number;
  readonly slope: number;
}

/**
 * The two rungs around an effective radius, the even one first. The radius goes as the fourth root
 * of the water content. The shares are linear in its cube, so the mixture has the right mass and
 * the right Rayleigh scattering.
 */
function rungsAround(radius: number): Rung[] {
  if (!(radius > LOWEST_RUNG))
    return [1, 0].map((share) => ({ radius: LOWEST_RUNG, share, slope: share }));
  const index = Math.floor(Math.log(radius / LOWEST_RUNG) / Math.log(RUNG));
  const [below, above] = [index, index + 1].map((i) => LOWEST_RUNG * RUNG ** i);
  const span = above ** 3 - below ** 3;
  const share = Math.max(0, Math.min(1, (radius ** 3 - below ** 3) / span));
  const slope = share + (0.75 * radius ** 3) / span;
  const pair = [
    { radius: below, share: 1 - share, slope: 1 - slope },
    { radius: above, share, slope },
  ];
  return index % 2 === 0 ? pair : pair.reverse();
}

function onRungs(
  { air, frequency, quantities, profiles }: ModelRequest<typeof CONTENT>,
  rungs: readonly Rung[],
  spheres: MieSpheres,
  context: MethodContext,
): ModelOptics[] {
  const request = {
    air,
    frequency,
    quantities: quantities.flatMap((name) =>
      name === CONTENT ? MASS : name === v.TEMPERATURE ? name : [],
    ),
    profiles: {
      [MASS]: profiles[CONTENT].map((content, point) => content * rungs[point].share),
      effective_radius: Float64Array.from(rungs, ({ radius }) => radius),
    },
  };
  const chain = ({ extinction, scattering, span = [0, extinction.length] }: Coefficients): void => {
    for (const table of [extinction, scattering])
      for (let i = span[0]; table && i < span[1]; i++)
        table[i] *= rungs[Math.floor(i / frequency.length)].slope;
  };
  return mieOptics(request, spheres, context).map(({ derivatives = {}, ...optics }) => {
    const { [MASS]: byMass, ...others }: Partial<Record<string, Coefficients>> = derivatives;
    if (!byMass) return { ...optics, derivatives };
    chain(byMass);
    return { ...optics, derivatives: { ...others, [CONTENT]: byMass } };
  });
}

/** K. Air above this melts snow within some hundred metres. */
const MELTED = 278;
/**
 * The largest size parameter times refractive index of a small particle. Beyond it, Mie theory
 * gives over about 2 % more absorption.
 */
const LARGEST_SMALL = 0.25;

function warnOfLargeSpheres(
  name: string,
  radius: number,
  hertz: number,
  material: Material,
  { warn }: Pick<MethodContext, "warn">,
): void {
  const { real, imaginary } = material.indexAt(hertz, 273);
  const size = (2 * Math.PI * radius * hertz) / SPEED_OF_LIGHT;
  if (size * Math.hypot(real, imaginary) <= LARGEST_SMALL) return;
  warn(
    `the particles of ${name} reach a size parameter of ${formatNumber(size, 2)}, and so are not small. Give it optics: mie`,
    `${name} is not small`,
  );
}

export const constituentsAddHydrometeors = defineConstituent({
  name: "constituentsAddHydrometeors",
  description: `Adds a cloud or precipitation, from its water content by level.

The particles are spheres at the temperature of the air. Precipitation has the size distribution
$N_0 e^{-\\Lambda D}$ with a fixed $N_0$, so its particles grow with its water content. Its cross sections are
interpolated in size, to 1 %.

| \`type\` | Made of | Sizes |
| --- | --- | --- |
| \`cloud_liquid\` | water | gamma, of effective radius 10 um and variance 0.1 |
| \`cloud_ice\` | ice | the same at 50 um |
| \`rain\` | water | $N_0$ = 8e6 /m4 |
| \`snow\` | ice in air, 100 kg/m3 | $N_0$ = 3e6 /m4 |
| \`graupel\` | ice in air, 400 kg/m3 | $N_0$ = 4e6 /m4 |

\`name\` is the Jacobian target for the content, and the temperature Jacobian includes the particles.
Nothing melts, and frozen particles in air above ${MELTED} K draw a warning. \`constituentsAddMie\` takes any
other size distribution.`,
  arguments: {
    type: argument(v.choice(v.HYDROMETEOR_TYPES), {
      description: "The kind of cloud or precipitation.",
    }),
    water_content: argument(v.Vector, {
      description: "The mass of water or ice per volume of air.",
      unit: "kg/m3",
      optional: true,
      check: v.atLeast(0),
      plausible: v.plausibleRange({ from: "0 g/m3", to: "9 g/m3", units: ["g/m3"], of: "largest" }),
    }),
    water_path: argument(v.Numeric, {
      description:
        "Scales `water_content` to this vertical integral, or, without it, gives a uniform layer.",
      unit: "kg/m2",
      optional: true,
      check: v.atLeast(0),
      plausible: v.plausibleRange({ from: "0 g/m2", to: "19 kg/m2", units: ["g/m2"] }),
    }),
    optics: argument(v.choice(["small", "mie"]), {
      description:
        "`small` particles absorb by their mass alone, after Rayleigh, and do not scatter. " +
        "By default liquid clouds are small, and all else follows Mie theory.",
      optional: true,
    }),
    effective_radius: argument(v.Numeric, {
      description: "One effective radius at all levels, in place of the sizes of `type`.",
      unit: "m",
      optional: true,
      check: particleRadius,
      plausible: v.plausible.particleRadius,
    }),
    refractive_index: argument(v.RefractiveIndex, {
      description:
        "The material, in place of that of `type`, as in `water_turner_2016` or `{ ice_density: 200 }`.",
      optional: true,
    }),
  },
  profiles: [CONTENT],
  isAnalytic: true,
  references: [
    "Marshall and Palmer (1948), J. Meteor. 5, 165",
    "Lin, Farley and Orville (1983), J. Climate Appl. Meteor. 22, 1065",
    "Rutledge and Hobbs (1984), J. Atmos. Sci. 41, 2949",
    ...MIE_REFERENCES,
  ],
  knownAs: [
    "cloud",
    "liquid water content",
    "LWC",
    "LWP",
    "IWC",
    "liquidcloud-MPM93",
    "precipitation",
  ],
  complete(given) {
    const { water_path: path, water_content: content, altitude } = given;
    if (path !== undefined)
      return {
        ...given,
        water_content: withIntegral(path, altitude, content, [CONTENT, "water_path"]),
        water_path: undefined,
      };
    if (content) return given;
    throw new InputError("give water_content, water_path or both");
  },
  optics(request, given, context) {
    const { air, frequency, profiles } = request;
    const { name, altitude, type, optics = type === "cloud_liquid" ? "small" : "mie" } = given;
    const usual = HYDROMETEORS[type];
    const refractive_index = given.refractive_index ?? usual.refractive_index;
    const material = materialOf(refractive_index);
    const density = material.density ?? usual.density;
    const content = profiles[CONTENT].map((value, point) =>
      !altitude || isWithin(altitude, air.altitude[point]) ? value : 0,
    );
    if (
      usual.refractive_index !== "water" &&
      content.some((value, i) => value > 0 && air.temperature[i] > MELTED)
    )
      context.warn(
        `${name} reaches air above ${MELTED} K, but is taken as dry ice, which absorbs far less than melting ice`,
      );
    const fixed = given.effective_radius ?? usual.radius;
    const radius = content.map(
      (value) => fixed ?? 1.5 * (value / (Math.PI * density * (usual.intercept ?? NaN))) ** 0.25,
    );
    if (optics === "small") {
      warnOfLargeSpheres(name, extent(radius)[1], extent(frequency)[1], material, context);
      return smallSphereOptics(request, CONTENT, { material, density, altitude }, context);
    }
    const spheres = {
      size_distribution: usual.intercept ? PRECIPITATION : CLOUD,
      refractive_index,
      accuracy: ACCURACY,
      amount: MASS,
      material_density: density,
      altitude,
    } as const;
    if (fixed)
      return onRungs(
        request,
        Array.from(radius, () => ({ radius: fixed, share: 1, slope: 1 })),
        spheres,
        context,
      );
    const pairs = Array.from(radius, rungsAround);
    return [0, 1].flatMap((parity) =>
      onRungs(
        request,
        pairs.map((pair) => pair[parity]),
        spheres,
        context,
      ),
    );
  },
});
