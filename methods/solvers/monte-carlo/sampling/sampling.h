// The native forms of the TypeScript files in this folder, which document the fields.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernel.h"
#include "simd-sampling.h"

namespace airglow::photons {

constexpr double PI = 3.141592653589793;

// These take NaN to the lower bound, so that no input can make an index out of range.
AIRGLOW_INLINE double bounded(double x, double low, double high) { return x > low ? (x < high ? x : high) : low; }
AIRGLOW_INLINE size_t indexBelow(double x, size_t limit) {
  return static_cast<int64_t>(bounded(x, 0, static_cast<int64_t>(limit - 1)));
}

AIRGLOW_INLINE double rootOfPositive(double x) { return std::sqrt(x > 0 ? x : 0); }
AIRGLOW_INLINE Vec rootOfPositive(Vec x) { return squareRoot(maximum(x, Vec{})); }

inline size_t lastAtMost(const double* values, double target, size_t low, size_t high) {
  for (size_t count = high - low + 1; count > 1;) {
    const size_t half = count / 2;
    low = values[low + half] <= target ? low + half : low;
    count -= half;
  }
  return low;
}

template <class Real>
struct TripleOf {
  Real x, y, z;
};
using Triple = TripleOf<double>;
constexpr Triple UP = {0, 0, 1};

inline Triple tripleAt(Span<double> values, size_t i) { return {values[3 * i], values[3 * i + 1], values[3 * i + 2]}; }
inline double dot(Triple a, Triple b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Triple cross(Triple a, Triple b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline Triple scaled(Triple a, double factor) { return {a.x * factor, a.y * factor, a.z * factor}; }
inline Triple moved(Triple from, Triple direction, double distance) {
  return {from.x + distance * direction.x, from.y + distance * direction.y, from.z + distance * direction.z};
}

inline Triple mirrored(Triple direction, Triple normal) {
  return moved(direction, normal, -2 * dot(direction, normal));
}

template <class Real>
AIRGLOW_INLINE TripleOf<Real> deflected(TripleOf<Real> axis, Real cosine, Real aroundCosine, Real aroundSine) {
  const Real sine = rootOfPositive(1. - cosine * cosine), one = 1. - Real{};
  const Real first = sine * aroundCosine, second = sine * aroundSine, sign = axis.z < 0. ? -one : one;
  const Real across = sign * first * axis.x + second * axis.y;
  const Real along = cosine - across / (sign + axis.z);
  const Real x = first + along * axis.x, y = sign * second + along * axis.y, z = cosine * axis.z - across;
  const Real factor = 1.5 - 0.5 * (x * x + y * y + z * z);
  return {x * factor, y * factor, z * factor};
}

AIRGLOW_INLINE Triple deflected(Triple axis, double cosine, double turns) {
  double aroundCosine, aroundSine;
  circlePoint(turns, aroundCosine, aroundSine);
  return deflected(axis, cosine, aroundCosine, aroundSine);
}

template <class Real>
AIRGLOW_INLINE Real sampleHenyeyGreenstein(Real g, Real u) {
  const Real t = 2. * u - 1., below = 1. + g * t;
  return (t + g * (0.5 * (t * t + 3.) + g * (t + 0.5 * g * (t * t - 1.)))) / (below * below);
}

struct Batches {
  static constexpr size_t MOST_BATCH_SIZE = 1 << 16;
  RoundKeys keys{0};
  size_t firstBatch, batchSize, photons, count;
  Span<int32_t> lattice;

  explicit Batches(const Call& call)
      : firstBatch(call.count("firstBatch")),
        batchSize(call.count("batchSize")),
        photons(call.count("photons")),
        lattice(call.integers("lattice")) {
    const double given = call.number("seed");
    require(given >= 0 && given < 0x1p53, "seed is out of range");
    require(batchSize >= 1 && batchSize <= MOST_BATCH_SIZE, "batchSize is out of range");
    require(lattice.size % 4 == 0, "lattice has the wrong length");
    keys = RoundKeys(static_cast<uint64_t>(given));
    count = (photons + batchSize - 1) / batchSize;
  }

  size_t photonsIn(size_t batch) const { return std::min(batchSize, photons - batch * batchSize); }

  // False if the step is off the lattice.
  AIRGLOW_INLINE bool shiftOf(size_t batch, uint64_t step, uint64_t (&shift)[4]) const {
    if (4 * step >= lattice.size) return false;
    shift[0] = step, shift[1] = LOW_WORD, shift[2] = firstBatch + batch, shift[3] = 0;
    philox(shift, keys);
    return true;
  }

  // These give the draws of one photon (uint64_t and double), or of one in each lane (Bits and Vec).
  template <class Word, class Real>
  AIRGLOW_INLINE void drawOnLattice(Word photon, uint64_t step, const uint64_t (&shift)[4], Real (&u)[4]) const {
    for (size_t i = 0; i < 4; i++) u[i] = toUniform(wideProduct(photon, lattice[4 * step + i]) + shift[i]);
  }

  template <class Word, class Real>
  AIRGLOW_INLINE void drawOffLattice(size_t batch, Word photon, uint64_t step, uint64_t stream, Real (&u)[4]) const {
    Word words[4] = {Word{} + step, photon, Word{} + (firstBatch + batch), Word{} + stream};
    philox(words, keys);
    for (size_t i = 0; i < 4; i++) u[i] = toUniform(words[i]);
  }

  template <class Word, class Real>
  AIRGLOW_INLINE void draw(size_t batch, Word photon, uint64_t step, uint64_t stream, Real (&u)[4]) const {
    if (uint64_t shift[4]; stream == 0 && shiftOf(batch, step, shift)) drawOnLattice(photon, step, shift, u);
    else drawOffLattice(batch, photon, step, stream, u);
  }
};

class PhaseTables {
 public:
  Span<int32_t> table;
  Span<double> asymmetry;
  size_t elements;

  explicit PhaseTables(const Call& call)
      : table(call.integers("phaseTable")),
        asymmetry(call.doubles("phaseAsymmetry", {table.size})),
        elements(call.count("phaseElements")),
        cosines_(call.doubles("nodeCosine")),
        nodes_(cosines_.size) {
    require(nodes_ >= 2 && (elements == 1 || elements == 6), "the phase tables have the wrong shape");
    const size_t tables = call.doubles("phaseCumulative").size / nodes_;
    cumulative_ = call.doubles("phaseCumulative", {tables, nodes_});
    matrix_ = call.doubles("phaseMatrix", {tables, nodes_, elements});
    for (size_t i = 0; i < table.size; i++) {
      require(table[i] < 0 || static_cast<size_t>(table[i]) < tables, "phaseTable is out of range");
    }
    guide_.resize(tables * (GUIDES + 1));
    for (size_t t = 0; t < tables; t++) {
      size_t node = 0;
      for (size_t i = 0; i <= GUIDES; i++) {
        while (node + 2 < nodes_ && cumulative_[t * nodes_ + node + 1] <= 1. * i / GUIDES) node++;
        guide_[t * (GUIDES + 1) + i] = static_cast<uint32_t>(node);
      }
    }
  }

  double sampleCosine(size_t phase, double u) const {
    if (table[phase] < 0) return sampleHenyeyGreenstein(asymmetry[phase], u);
    const size_t first = table[phase] * nodes_;
    const uint32_t* guide = &guide_[table[phase] * (GUIDES + 1) + indexBelow(u * GUIDES, GUIDES)];
    const size_t node = lastAtMost(&cumulative_[first], u, guide[0], guide[1]), at = first + node;
    const double share = (u - cumulative_[at]) / (cumulative_[at + 1] - cumulative_[at]);
    const double near = matrix_[at * elements], far = matrix_[(at + 1) * elements];
    const double below = near + rootOfPositive(near * near + share * (far * far - near * near));
    const double fraction = below > 0 ? share * (near + far) / below : 0;
    return cosines_[node] + fraction * (cosines_[node + 1] - cosines_[node]);
  }

  template <size_t ELEMENTS>
  void addMatrix(size_t phase, double cosine, double weight, double (&sum)[ELEMENTS]) const {
    cosine = bounded(cosine, -1, 1);
    if (table[phase] < 0) {
      const double g = asymmetry[phase], base = (1 - g) * (1 - g) + 2 * g * (1 - cosine);
      sum[0] += weight * (1 - g * g) / (base * std::sqrt(base));
      return;
    }
    const size_t node = indexBelow(std::acos(cosine) / PI * (nodes_ - 1), nodes_ - 1);
    const double fraction = (cosine - cosines_[node]) / (cosines_[node + 1] - cosines_[node]);
    const double* near = &matrix_[(table[phase] * nodes_ + node) * elements];
    for (size_t i = 0; i < ELEMENTS; i++) sum[i] += weight * (near[i] + fraction * (near[elements + i] - near[i]));
  }

 private:
  // The nodes at this many even steps of the cumulative share narrow each search to a few.
  static constexpr size_t GUIDES = 2048;
  Span<double> cosines_, cumulative_, matrix_;
  size_t nodes_;
  std::vector<uint32_t> guide_;
};

enum GroundKind { LAMBERTIAN, SPECULAR, UNIFORM, RPV, TABULATED, FACETS, GROUND_KINDS };

class GroundTables {
 public:
  size_t count;
  Span<int32_t> kind;

  explicit GroundTables(const Call& call)
      : count(call.integers("groundKind").size),
        kind(call.indices("groundKind", {count}, GROUND_KINDS)),
        parameters_(call.doubles("groundParameters", {count, 4})),
        values_(call.doubles("groundValues")),
        shape_(call.integers("groundShape", {count, 4})) {
    require(count >= 1, "there is no ground");
    for (size_t ground = 0; ground < count; ground++) {
      const int32_t* shape = &shape_[4 * ground];
      if (kind[ground] == FACETS || (kind[ground] == SPECULAR && shape[1] != 0)) {
        const double columns = kind[ground] == FACETS ? 5 : 4;
        require(shape[0] >= 0 && shape[1] >= 2 && shape[0] + columns * shape[1] <= values_.size,
                "groundShape is out of range");
      }
      if (kind[ground] != TABULATED) continue;
      const double end = 1. * shape[0] + shape[1] + shape[2] + shape[3] + 1. * shape[1] * shape[2] * shape[3];
      require(shape[0] >= 0 && std::min({shape[1], shape[2], shape[3]}) >= 2 && end <= values_.size,
              "groundShape is out of range");
    }
  }

  double albedo(size_t ground) const { return parameters_[4 * ground]; }

  template <size_t ELEMENTS>
  void mirrorMatrix(size_t ground, double cosine, double (&matrix)[ELEMENTS]) const {
    constexpr size_t COLUMNS[] = {0, 1, 0, 2, 3, 2};
    constexpr double PLAIN[] = {1, 0, -1, 0};
    const size_t nodes = shape_[4 * ground + 1];
    if (nodes == 0) {
      for (size_t i = 0; i < ELEMENTS; i++) matrix[i] = albedo(ground) * PLAIN[COLUMNS[i]];
      return;
    }
    const double position = std::acos(bounded(cosine, 0, 1)) / (PI / 2) * (nodes - 1);
    const size_t node = indexBelow(position, nodes - 1);
    for (size_t i = 0; i < ELEMENTS; i++) {
      const double* near = &values_[shape_[4 * ground] + 4 * node + COLUMNS[i]];
      matrix[i] = near[0] + (position - node) * (near[4] - near[0]);
    }
  }

  bool isShiny(size_t ground) const { return kind[ground] == SPECULAR || kind[ground] == FACETS; }

  // Calls `turn(before, after, matrix)` for each reflection, and returns the factor on the matrices.
  template <size_t ELEMENTS, class Turn>
  double bounce(size_t ground, Triple normal, Triple direction, double u, double aroundCosine, double aroundSine,
                const Turn& turn, bool isForward = false) const {
    const auto reflect = [&](Triple from, Triple mirror) {
      double matrix[ELEMENTS];
      mirrorMatrix(ground, -dot(from, mirror), matrix);
      const Triple to = mirrored(from, mirror);
      turn(from, to, matrix);
      return to;
    };
    const bool isRough = kind[ground] == FACETS;
    const double secant = isRough ? std::sqrt(1 - parameters_[4 * ground + 1] * std::log(u)) : 1;
    const Triple facet = isRough ? deflected(normal, 1 / secant, aroundCosine, aroundSine) : normal;
    const Triple onward = reflect(direction, facet);
    if (!isRough) return 1;
    const double falling = -dot(direction, normal), rising = dot(onward, normal);
    if (rising < 0) reflect(onward, normal);
    const double perArea = isForward ? glintGain(ground, falling) * std::max(0., rising) /
                                           facingBoth(ground, falling, std::max(LEAST_COSINE, rising))
                                     : 1 / facingArea(ground, falling);
    return parameters_[4 * ground + 2] * std::max(0., -dot(direction, facet)) * secant * perArea;
  }

  double glintGain(size_t ground, double cosine) const { return facetValue(ground, 5, cosine); }

  template <size_t ELEMENTS>
  void glintMatrix(size_t ground, Triple normal, Triple toSource, Triple toViewer, double (&matrix)[ELEMENTS]) const {
    const double variance = parameters_[4 * ground + 1], water = parameters_[4 * ground + 2];
    const double source = std::max(LEAST_COSINE, dot(normal, toSource)),
                 viewer = std::max(LEAST_COSINE, dot(normal, toViewer));
    const double incidence = rootOfPositive((1 + dot(toSource, toViewer)) / 2),
                 secant = 2 * incidence / (source + viewer);
    const double square = secant * secant,
                 density = std::exp(std::min(0., 1 - square) / variance) * square * square / variance;
    const double facing = facingBoth(ground, source, viewer);
    mirrorMatrix(ground, incidence, matrix);
    for (double& element : matrix) element *= water * density / (4 * facing);
  }

  double reflectanceFactor(size_t ground, Triple normal, Triple toSource, Triple toViewer) const {
    if (kind[ground] == LAMBERTIAN) return albedo(ground);
    const double source = std::max(LEAST_COSINE, dot(normal, toSource));
    const double viewer = std::max(LEAST_COSINE, dot(normal, toViewer));
    if (kind[ground] == UNIFORM) return albedo(ground) / (2 * viewer);
    const double between = dot(toSource, toViewer), across = between - source * viewer;
    if (kind[ground] == TABULATED) {
      const double sines = rootOfPositive((1 - source * source) * (1 - viewer * viewer));
      return tabulatedFactor(ground, {source, viewer, sines > 0 ? across / sines : 1});
    }
    const double k = parameters_[4 * ground + 1], g = parameters_[4 * ground + 2],
                 hotSpot = parameters_[4 * ground + 3];
    const double apart = 1 / (source * source) + 1 / (viewer * viewer) - 2 - 2 * across / (source * viewer);
    const double base = 1 + g * g + 2 * g * between;
    return albedo(ground) * std::pow(source * viewer * (source + viewer), k - 1) *
           ((1 - g * g) / (base * std::sqrt(base))) * (1 + (1 - hotSpot) / (1 + rootOfPositive(apart)));
  }

 private:
  static constexpr double LEAST_COSINE = 1e-9;
  Span<double> parameters_, values_;
  Span<int32_t> shape_;

  double facingArea(size_t ground, double cosine) const { return facetValue(ground, 4, cosine); }

  double facingBoth(size_t ground, double one, double other) const {
    return facingArea(ground, one) * other + (facingArea(ground, other) - other) * one;
  }

  double facetValue(size_t ground, size_t column, double cosine) const {
    const size_t nodes = shape_[4 * ground + 1];
    const double position = std::acos(bounded(cosine, 0, 1)) / (PI / 2) * (nodes - 1);
    const size_t node = indexBelow(position, nodes - 1);
    const double* near = &values_[shape_[4 * ground] + column * nodes + node];
    return near[0] + (position - node) * (near[1] - near[0]);
  }

  double tabulatedFactor(size_t ground, const double (&cosines)[3]) const {
    const int32_t* lengths = &shape_[4 * ground + 1];
    size_t axisStart = shape_[4 * ground], corner = 0;
    double fractions[3];
    for (size_t axis = 0; axis < 3; axis++) {
      const double angle = std::acos(bounded(cosines[axis], -1, 1)) * (180 / PI);
      const size_t at = lastAtMost(values_.data, angle, axisStart, axisStart + lengths[axis] - 2);
      fractions[axis] = (angle - values_[at]) / (values_[at + 1] - values_[at]);
      corner = corner * lengths[axis] + at - axisStart;
      axisStart += lengths[axis];
    }
    const auto mix = [&](double a, double b, size_t axis) { return a + fractions[axis] * (b - a); };
    const auto line = [&](size_t at) { return mix(values_[at], values_[at + 1], 2); };
    const auto sheet = [&](size_t at) { return mix(line(at), line(at + lengths[2]), 1); };
    return mix(sheet(axisStart + corner), sheet(axisStart + corner + size_t{1} * lengths[1] * lengths[2]), 0);
  }
};

}  // namespace airglow::photons
