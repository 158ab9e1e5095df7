// The vectorised form of js.ts, which explains the scheme: dI/ds = k (B - I) along chains of cells, and
// its adjoint. Lanes run along frequency.
#include <algorithm>
#include <vector>

#include "kernel.h"
#include "simd.h"

namespace airglow {
namespace {

constexpr size_t STENCIL = 3, CELL_POINTS = 3, STENCIL_WEIGHTS = CELL_POINTS * STENCIL;
constexpr double THIN = 0.02, MOST_SKEW = 0.4;
constexpr double PLANCK = 6.62607015e-34, BOLTZMANN = 1.380649e-23, SPEED_OF_LIGHT = 299792458;
constexpr double PLANCK_SCALE = 2 * PLANCK / (SPEED_OF_LIGHT * SPEED_OF_LIGHT);
constexpr double PLANCK_EXPONENT = PLANCK / BOLTZMANN;
// Light dimmed below this is dropped, before it turns into slow subnormal numbers.
constexpr double DARK = 1e-150;

struct Fields {
  size_t nodes, rays, targets, columns, stencils, mostCells;
  double emits;
  Span<double> frequency, temperature, absorption, cellLength, absorptionWeight, sourceWeight, background;
  Span<double> targetWarming, linkWeight, radiance, opticalDepth, jacobian, probed;
  Span<int32_t> rayStart, cellNode, cellTwin, linkStart, linkColumn, rayNodeStart, rayNode;
  Span<int32_t> rayColumnStart, rayColumn, probeStart, probeCell;
};

// A cell depends on its nodes only through these five sums. With k and B at its near, middle and far point:
enum Sum {
  DEPTH,      // length (k0 + 4 k1 + k2) / 6
  IMBALANCE,  // length (k0 - k2) / 8
  NEAR,       // B0
  RISE,       // B2 - B0
  BULGE,      // B1 - (B0 + B2) / 2
  SUMS
};

// The weight of each of a stencil's nodes in each sum.
struct Stencil {
  double weight[SUMS][STENCIL];
  size_t firstNode;
};

std::vector<Stencil> summingStencils(const Fields& in) {
  std::vector<Stencil> stencils;
  stencils.reserve(in.cellNode.size);
  for (size_t s = 0; s < in.cellNode.size; s++) {
    Stencil stencil{{}, size_t(in.cellNode[s])};
    const double length = in.cellLength[s / in.stencils];
    for (size_t j = 0; j < STENCIL; j++) {
      const double *k = &in.absorptionWeight[s * STENCIL_WEIGHTS + j], *b = &in.sourceWeight[s * STENCIL_WEIGHTS + j];
      stencil.weight[DEPTH][j] = length * (1. / 6) * (k[0] + 4 * k[STENCIL] + k[2 * STENCIL]);
      stencil.weight[IMBALANCE][j] = length / 8 * (k[0] - k[2 * STENCIL]);
      stencil.weight[NEAR][j] = b[0];
      stencil.weight[RISE][j] = b[2 * STENCIL] - b[0];
      stencil.weight[BULGE][j] = b[STENCIL] - (b[0] + b[2 * STENCIL]) / 2;
    }
    stencils.push_back(stencil);
  }
  return stencils;
}

// 1 / (e^x - 1) from Bernoulli's series, given 1 / x. It is good to rounding up to MOST_WARM, and so for microwaves.
constexpr double MOST_WARM = 0.25;

AIRGLOW_INLINE Vec warmOccupation(Vec x, Vec inverse) {
  const Vec s = x * x;
  return (inverse - 0.5) + x * (1. / 12 - s * (1. / 720 - s * (1. / 30240 - s * (1. / 1209600 - s * (1. / 47900160)))));
}

struct Cell {
  Vec transmission, emission;
};

// The derivatives of a cell's emission by each sum, and those of its reversal, which is how much more it
// emits in the opposite direction. The reversal is proportional to RISE.
struct Slopes {
  Vec emission[SUMS], reversalByRise, reversalByDepth;
};

AIRGLOW_INLINE Cell solve(const Vec (&sum)[SUMS], Slopes& by) {
  const Vec tau = sum[DEPTH], imbalance = sum[IMBALANCE], rise = sum[RISE];
  // perBow is 1 / (1/4 - skew^2), and lean is skew times that. In this form they share a division.
  const Mask isRegular = absolute(imbalance) < MOST_SKEW * tau - DARK;
  const Vec ratio = tau / (0.25 * tau * tau - imbalance * imbalance);
  const Vec perBow = isRegular ? ratio * tau : splat(4), lean = isRegular ? ratio * imbalance : Vec{};

  // The means of (1 - u)^n exp(-tau u) / n! for n = 2, 1 and 0 follow from one series, so a thin cell needs no
  // exponential.
  const Vec second = 1. / 6 - tau * (1. / 24 - tau * (1. / 120 - tau * (1. / 720 - tau * (1. / 5040))));
  const Vec first = 0.5 - tau * second, zeroth = 1. - tau * first;
  Vec linear = zeroth - first, bowed = first - 2. * second, absorbed = tau * zeroth, t = 1. - absorbed;
  const Mask isThick = absolute(tau) >= THIN;
  if (any(isThick)) {
    // One cell at this limit makes a ray DARK.
    const SplitExp e = splitExp(maximum(splat(-350), minimum(splat(300), -tau)));
    absorbed = isThick ? (1. - e.scale) - e.scale * e.excess : absorbed;
    t = isThick ? e.scale + e.scale * e.excess : t;
    const Vec perTau = 1. / tau, mean = absorbed * perTau;
    linear = isThick ? (mean - t) * perTau : linear;
    bowed = isThick ? (mean - 2. * linear) * perTau : bowed;
  }

  const Vec curvature = sum[BULGE] * perBow - rise * lean;
  by.emission[NEAR] = absorbed;
  by.emission[RISE] = tau * (linear - bowed * lean);
  by.emission[BULGE] = tau * bowed * perBow;
  by.emission[IMBALANCE] = isRegular ? bowed * (2. * lean * curvature - rise * perBow) : Vec{};
  by.emission[DEPTH] =
      (sum[NEAR] + rise) * t + (curvature - rise) * linear + bowed * (rise * lean - 0.5 * perBow * curvature);
  by.reversalByRise = absorbed - 2. * tau * linear;
  by.reversalByDepth = rise * (2. * linear - t);
  return {t, sum[NEAR] * absorbed + tau * (rise * linear + curvature * bowed)};
}

// The transfer at one vector of frequencies. With STENCILS 0, their number is that of the input.
template <size_t STENCILS>
class Sweep {
 public:
  Sweep(const Fields& fields, const std::vector<Stencil>& stencils)
      : in(fields),
        stencils(stencils.data()),
        nodes(in.nodes),
        byNode(in.nodes),
        absorptionSlope(in.nodes * in.targets),
        sourceSlope(in.nodes),
        byColumn(in.columns),
        reach(in.mostCells + 1),
        leaving(in.mostCells + 1),
        cells(in.mostCells),
        slopes(in.mostCells) {
    for (size_t node = 0; node < in.nodes; node++) perKelvin.push_back(1 / in.temperature[node]);
  }

  void tune(size_t firstFrequency) {
    first = firstFrequency;
    left = std::min(LANES, in.frequency.size - first);
    const Vec f = loadUpTo(&in.frequency[first], left);
    const Vec scale = (in.emits * PLANCK_SCALE) * f * f * f;
    const auto absorptionAt = [&](size_t row) {
      const double* values = &in.absorption[row * in.frequency.size + first];
      // The rows lie too far apart for the processor to see that it will need their next values.
      if (first + 2 * LANES < in.frequency.size) __builtin_prefetch(values + 2 * LANES, 0, 2);
      return loadUpTo(values, left);
    };
    for (size_t node = 0; node < in.nodes; node++) {
      nodes[node].absorption = absorptionAt(node);
      for (size_t target = 0; target < in.targets; target++) {
        absorptionSlope[node * in.targets + target] = absorptionAt((1 + target) * in.nodes + node);
      }
    }
    const Vec kelvin = PLANCK_EXPONENT * f, inverse = 1. / kelvin;
    const double seriesFrom =
        PLANCK_EXPONENT / MOST_WARM * *std::max_element(&in.frequency[first], &in.frequency[first] + left);
    for (size_t node = 0; node < in.nodes; node++) {
      const Vec x = kelvin * perKelvin[node];
      const Vec occupation = in.temperature[node] > seriesFrom ? warmOccupation(x, in.temperature[node] * inverse)
                             : x > 709.                        ? Vec{}
                                                               : 1. / exponentialMinusOne(x);
      nodes[node].source = scale * occupation;
      if (in.targets > 0) sourceSlope[node] = nodes[node].source * (1. + occupation) * x * perKelvin[node];
    }
  }

  // From the observer outward. With KEEPS, it keeps what the later sweeps need.
  template <bool KEEPS>
  void forward(size_t ray) {
    const size_t start = in.rayStart[ray], count = in.rayStart[ray + 1] - start;
    Vec radiance{}, depth{}, passed = splat(1);
    for (size_t i = 0; i < count; i++) {
      const size_t twin = in.cellTwin[start + i];
      Cell cell;
      if (twin < i) {
        cell = cells[i];
      } else {
        Vec sum[SUMS];
        Slopes by;
        gather(start + i, sum);
        cell = solve(sum, by);
        depth += sum[DEPTH];
        if (twin > i) {
          cells[twin] = {cell.transmission, cell.emission + sum[RISE] * by.reversalByRise};
          depth += sum[DEPTH];
        }
        if (KEEPS) cells[i] = cell, slopes[i] = by;
      }
      if (KEEPS) reach[i] = passed;
      radiance += passed * cell.emission;
      passed *= cell.transmission;
      passed = passed < DARK ? Vec{} : passed;
    }
    reach[count] = passed;
    const size_t at = ray * in.frequency.size + first;
    storeUpTo(&in.radiance[at], radiance + passed * loadUpTo(&in.background[at], left), left);
    storeUpTo(&in.opticalDepth[at], depth, left);
  }

  // Back from the far end, following the light.
  void backward(size_t ray) {
    const size_t count = in.rayStart[ray + 1] - in.rayStart[ray];
    Vec behind = leaving[count] = loadUpTo(&in.background[ray * in.frequency.size + first], left);
    for (size_t i = count; i-- > 0;) leaving[i] = behind = behind * cells[i].transmission + cells[i].emission;
    for (size_t probe = in.probeStart[ray]; probe < size_t(in.probeStart[ray + 1]); probe++) {
      storeUpTo(&in.probed[probe * in.frequency.size + first], leaving[in.probeCell[probe]], left);
    }
  }

  // Gathers how the radiance depends on each node: by what the cells emit, and by how they dim the light behind them.
  void adjoint(size_t ray) {
    const size_t start = in.rayStart[ray], count = in.rayStart[ray + 1] - start;
    for (size_t i = 0; i < count; i++) {
      const size_t twin = in.cellTwin[start + i];
      if (twin < i) continue;
      const Vec again = twin > i ? reach[twin] : Vec{};
      Vec by[SUMS];
      for (size_t n = 0; n < SUMS; n++) by[n] = (reach[i] + again) * slopes[i].emission[n];
      by[DEPTH] -= reach[i + 1] * leaving[i + 1];
      if (twin > i) {
        by[RISE] += again * slopes[i].reversalByRise;
        by[DEPTH] += again * slopes[i].reversalByDepth - reach[twin + 1] * leaving[twin + 1];
      }
      scatter(start + i, by);
    }
  }

  // From nodes to the Jacobian's columns, by the chain rule. It leaves the sums at zero.
  void project(size_t ray) {
    for (int32_t i = in.rayNodeStart[ray], end = in.rayNodeStart[ray + 1]; i < end; i++) {
      const size_t node = in.rayNode[i];
      const Vec byK = byNode[node].absorption, byWarming = byNode[node].source * sourceSlope[node];
      byNode[node] = Node{};
      for (size_t target = 0; target < in.targets; target++) {
        const Vec change = byK * absorptionSlope[node * in.targets + target] + in.targetWarming[target] * byWarming;
        const int32_t* links = &in.linkStart[node * in.targets + target];
        for (int32_t link = links[0]; link < links[1]; link++)
          byColumn[in.linkColumn[link]] += in.linkWeight[link] * change;
      }
    }
    const size_t start = in.rayColumnStart[ray], width = in.rayColumnStart[ray + 1] - start;
    const int32_t* column = in.rayColumn.data + start;
    for (size_t lane = 0; lane < left; lane++) {
      double* row = in.jacobian.data + start * in.frequency.size + (first + lane) * width;
      for (size_t i = 0; i < width; i++) row[i] = byColumn[column[i]][lane];
    }
    for (size_t i = 0; i < width; i++) byColumn[column[i]] = Vec{};
  }

 private:
  struct Node {
    Vec absorption, source;
  };

  struct CellStencils {
    const Stencil *first, *last;
    const Stencil* begin() const { return first; }
    const Stencil* end() const { return last; }
  };

  AIRGLOW_INLINE CellStencils stencilsOf(size_t c) const {
    const size_t count = STENCILS > 0 ? STENCILS : in.stencils;
    return {stencils + c * count, stencils + (c + 1) * count};
  }

  AIRGLOW_INLINE void gather(size_t c, Vec (&sum)[SUMS]) const {
    // Adding to minus zero costs no instruction.
    for (Vec& one : sum) one = -Vec{};
    for (const Stencil& stencil : stencilsOf(c)) {
      const Node* node = &nodes[stencil.firstNode];
      for (size_t j = 0; j < STENCIL; j++) {
        for (size_t n = 0; n < SUMS; n++)
          sum[n] += stencil.weight[n][j] * (n < NEAR ? node[j].absorption : node[j].source);
      }
    }
  }

  // The transpose of gather.
  AIRGLOW_INLINE void scatter(size_t c, const Vec (&bySum)[SUMS]) {
    for (const Stencil& stencil : stencilsOf(c)) {
      Node* by = &byNode[stencil.firstNode];
      for (size_t j = 0; j < STENCIL; j++) {
        Node sum = by[j];
        for (size_t n = 0; n < SUMS; n++) (n < NEAR ? sum.absorption : sum.source) += stencil.weight[n][j] * bySum[n];
        by[j] = sum;
      }
    }
  }

  const Fields& in;
  const Stencil* const stencils;
  size_t first = 0, left = 0;
  // The values at the nodes, and the derivatives of one ray's radiance by them.
  std::vector<Node> nodes, byNode;
  std::vector<Vec> absorptionSlope, sourceSlope, byColumn;
  // [cell of the ray]: the transmission from the observer to it, and the radiance that leaves it towards the observer.
  std::vector<Vec> reach, leaving;
  std::vector<Cell> cells;
  std::vector<Slopes> slopes;
  std::vector<double> perKelvin;
};

// Compressed rows of indices below `limit`.
void readRows(const Call& call, const char* startName, const char* name, size_t rows, size_t limit,
              Span<int32_t>& start, Span<int32_t>& entries) {
  entries = call.indices(name, {call.integers(name).size}, limit);
  start = call.offsets(startName, entries.size);
  require(start.size == rows + 1, "compressed rows have the wrong number of rows");
}

Fields readFields(const Call& call) {
  Fields in;
  in.frequency = call.doubles("frequency");
  in.temperature = call.doubles("temperature");
  in.cellLength = call.doubles("cellLength");
  in.targetWarming = call.doubles("targetWarming");
  const size_t count = in.frequency.size, cells = in.cellLength.size;
  in.rayStart = call.offsets("rayStart", cells);
  in.nodes = in.temperature.size;
  in.rays = in.rayStart.size - 1;
  in.targets = in.targetWarming.size;
  in.columns = call.count("columns");
  in.stencils = call.count("stencils");
  in.emits = call.number("emits");
  require(in.nodes >= STENCIL, "there are too few nodes");
  require(in.stencils > 0, "a cell needs a stencil");
  in.absorption = call.doubles("absorption", {1 + in.targets, in.nodes, count});
  in.cellNode = call.indices("cellNode", {cells, in.stencils}, in.nodes - STENCIL + 1);
  in.cellTwin = call.integers("cellTwin", {cells});
  in.absorptionWeight = call.doubles("absorptionWeight", {cells, in.stencils, STENCIL_WEIGHTS});
  in.sourceWeight = call.doubles("sourceWeight", {cells, in.stencils, STENCIL_WEIGHTS});
  in.background = call.doubles("background", {in.rays, count});
  readRows(call, "linkStart", "linkColumn", in.nodes * in.targets, in.columns, in.linkStart, in.linkColumn);
  in.linkWeight = call.doubles("linkWeight", {in.linkColumn.size});
  readRows(call, "rayNodeStart", "rayNode", in.rays, in.nodes, in.rayNodeStart, in.rayNode);
  readRows(call, "rayColumnStart", "rayColumn", in.rays, in.columns, in.rayColumnStart, in.rayColumn);
  readRows(call, "probeStart", "probeCell", in.rays, cells + 1, in.probeStart, in.probeCell);
  in.mostCells = 0;
  for (size_t ray = 0; ray < in.rays; ray++) {
    const int32_t own = in.rayStart[ray + 1] - in.rayStart[ray];
    in.mostCells = std::max(in.mostCells, size_t(own));
    const int32_t* twin = in.cellTwin.data + in.rayStart[ray];
    for (int32_t i = 0; i < own; i++)
      require(twin[i] >= 0 && twin[i] < own && twin[twin[i]] == i, "twins must name each other");
    for (int32_t probe = in.probeStart[ray]; probe < in.probeStart[ray + 1]; probe++) {
      require(in.probeCell[probe] <= own, "a probe lies beyond its ray");
    }
  }
  in.radiance = call.doubles("radiance", {in.rays, count});
  in.opticalDepth = call.doubles("opticalDepth", {in.rays, count});
  in.jacobian = call.doubles("jacobian", {in.rayColumn.size, count});
  in.probed = call.doubles("probed", {in.probeCell.size, count});
  return in;
}

template <size_t STENCILS>
void sweepAll(const Fields& in, const std::vector<Stencil>& stencils, const Call::NextTask& next) {
  Sweep<STENCILS> sweep(in, stencils);
  for (size_t task; next(task);) {
    sweep.tune(task * LANES);
    for (size_t ray = 0; ray < in.rays; ray++) {
      if (in.targets == 0 && in.probeCell.size == 0) {
        sweep.template forward<false>(ray);
        continue;
      }
      sweep.template forward<true>(ray);
      sweep.backward(ray);
      if (in.targets == 0) continue;
      sweep.adjoint(ray);
      sweep.project(ray);
    }
  }
}

void emissionTransfer(const Call& call) {
  const Fields in = readFields(call);
  const std::vector<Stencil> stencils = summingStencils(in);
  const double operations = 20. * ((in.stencils + 1) / 2) * in.cellLength.size * in.frequency.size;
  call.parallel(vecsFor(in.frequency.size), operations, [&](const Call::NextTask& next) {
    in.stencils == 1 ? sweepAll<1>(in, stencils, next) : sweepAll<0>(in, stencils, next);
  });
}

const Registration registration("emissionTransfer", emissionTransfer);

}  // namespace
}  // namespace airglow
