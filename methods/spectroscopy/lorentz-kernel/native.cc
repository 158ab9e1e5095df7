// The vectorised form of js.ts: the sum of Lorentz lines that signature.ts defines.
//
// The frequencies are halved again and again into panels, as in the line kernel. A term that is far
// from a panel is evaluated only at its Chebyshev nodes, and the interpolation is good to rounding.
// How far a term is does not depend on its width, so one tree of panels serves every point.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "../line-kernel/interpolant.h"
#include "kernel.h"

namespace airglow {
namespace {

enum Coefficient { EVEN, ODD, WIDTH_SQUARED, PEDESTAL, SHIFT, TERM_COEFFICIENTS };
// A panel with no more frequencies than this is evaluated at each of them.
constexpr size_t LEAF = 32;
// The least distance of an interpolated term, in half widths of the panel. The error is then 3e-14 of the term.
constexpr double SEPARATION = 4.5;

struct Fields {
  size_t points, layers, floored;
  Span<double> frequency, scale, centre, cutoff, coefficients, constant, base, result;
};

struct Term {
  // Where its coefficients lie among those of a point.
  size_t at;
  double centre, cutoff;
  // The largest magnitude at any point.
  double shift;
};

// The lines, and then their mirror images.
using Terms = std::array<std::vector<Term>, 2>;
constexpr double SIGNS[] = {1, -1};

bool isEmpty(const Terms& terms) { return terms[0].empty() && terms[1].empty(); }

struct Panel {
  size_t start, end;
  double middle, half;
  // Evaluated at the nodes, with centres counted from `middle`.
  Terms smooth;
  // Evaluated at each frequency of a panel without halves. The cutoff of a `cut` term may lie within it.
  Terms whole, cut;
  std::vector<Panel> halves;
};

Panel panelFor(const Fields& in, size_t start, size_t end, const Terms& terms) {
  const auto [lowest, highest] = std::minmax_element(in.frequency.data + start, in.frequency.data + end);
  const double half = (*highest - *lowest) / 2;
  Panel panel{start, end, *lowest + half, half, {}, {}, {}, {}};
  const bool isLeaf = end - start <= LEAF, interpolates = end - start > NODES && half > 0;
  Terms rest;
  for (size_t image = 0; image < 2; image++) {
    for (const Term& term : terms[image]) {
      const double below = *lowest - SIGNS[image] * term.centre, above = *highest - SIGNS[image] * term.centre;
      if (below >= term.cutoff || -above >= term.cutoff) continue;
      const bool isWhole = std::max(above, -below) < term.cutoff;
      const double centre = term.centre - SIGNS[image] * panel.middle;
      if (interpolates && isWhole && std::abs(centre) - term.shift >= SEPARATION * half) {
        panel.smooth[image].push_back({term.at, centre, term.cutoff, term.shift});
      } else {
        (!isLeaf ? rest : isWhole ? panel.whole : panel.cut)[image].push_back(term);
      }
    }
  }
  if (isEmpty(rest)) return panel;
  const size_t split = splitOf(start, end, LEAF);
  panel.halves.push_back(panelFor(in, start, split, rest));
  panel.halves.push_back(panelFor(in, split, end, rest));
  return panel;
}

struct Fraction {
  Vec above, below;
};

AIRGLOW_INLINE Fraction operator+(Fraction a, Fraction b) {
  return {a.above * b.below + b.above * a.below, a.below * b.below};
}

// Sums layer 0 and the layers from `firstDerivative` at one point. Without SHIFTS no term has one.
template <size_t LAYERS, bool SHIFTS>
class PointSum {
 public:
  PointSum(const Fields& in, size_t point, size_t firstDerivative)
      : in(in),
        point(point),
        firstDerivative(firstDerivative),
        coefficients(in.coefficients.data + point * in.centre.size * in.layers * TERM_COEFFICIENTS) {}

  // Leaves the sum of the floored terms in the result, for `addOthers` to finish.
  void addFloored(const Panel& all) const { visit(all, nullptr, true); }
  void addOthers(const Panel& all) const { visit(all, nullptr, false); }

 private:
  const Fields& in;
  const size_t point, firstDerivative;
  const double* const coefficients;

  size_t layerOf(size_t k) const { return k == 0 ? 0 : firstDerivative + k - 1; }

  AIRGLOW_INLINE Fraction fractionOf(const Term& term, Vec at) const {
    const double* c = coefficients + term.at;
    const Vec offset = at - term.centre, u = SHIFTS ? offset - c[SHIFT] : offset;
    return {c[EVEN] + c[ODD] * u, u * u + c[WIDTH_SQUARED]};
  }

  template <bool IS_CUT>
  AIRGLOW_INLINE void addTerms(const Terms& terms, Tile at, Sums<LAYERS>& sums) const {
#pragma GCC unroll 1
    for (size_t image = 0; image < 2; image++, at = {-at[0], -at[1]}) addImage<IS_CUT>(terms[image], at, sums);
  }

  template <bool IS_CUT>
  AIRGLOW_INLINE void addImage(const std::vector<Term>& terms, Tile at, Sums<LAYERS>& sums) const {
    const Term *next = terms.data(), *end = next + terms.size();
    // Without derivatives, four terms over a common denominator share a division.
    for (; LAYERS == 1 && !IS_CUT && end - next >= 4; next += 4) {
      const auto pedestalOf = [&](size_t i) { return coefficients[next[i].at + PEDESTAL]; };
      const double pedestal = (pedestalOf(0) + pedestalOf(1)) + (pedestalOf(2) + pedestalOf(3));
      for (size_t side = 0; side < 2; side++) {
        const Fraction sum = (fractionOf(next[0], at[side]) + fractionOf(next[1], at[side])) +
                             (fractionOf(next[2], at[side]) + fractionOf(next[3], at[side]));
        sums[0][side] += sum.above / sum.below - pedestal;
      }
    }
    for (; next < end; next++) {
      const Term& term = *next;
      const double* c = coefficients + term.at;
      const Tile offset = at - term.centre, u = SHIFTS ? offset - c[SHIFT] : offset;
      const Tile inverse = lorentzian(u, c[WIDTH_SQUARED]);
      for (size_t side = 0; side < 2; side++) {
        const Mask inside = absolute(offset[side]) < term.cutoff;
        const Vec line = (c[EVEN] + c[ODD] * u[side]) * inverse[side];
        for (size_t k = 0; k < LAYERS; k++) {
          const double* d = c + layerOf(k) * TERM_COEFFICIENTS;
          Vec above = d[EVEN] + d[ODD] * u[side];
          if (k > 0 && SHIFTS) above += d[SHIFT] * (2. * u[side] * line - c[ODD]);
          if (k > 0) above -= line * d[WIDTH_SQUARED];
          const Vec sum = (sums[k][side] - d[PEDESTAL]) + above * inverse[side];
          sums[k][side] = IS_CUT ? (inside ? sum : sums[k][side]) : sum;
        }
      }
    }
  }

  void visit(const Panel& panel, const Interpolant<LAYERS>* parent, bool isFloored) const {
    if (isEmpty(panel.smooth)) return descend(panel, parent, isFloored);
    NodeValues<LAYERS> values;
    for (size_t tile = 0; tile < NODE_TILES; tile++) {
      const Tile at = nodeTile(0, panel.half, tile);
      Sums<LAYERS> sums = valuesOf(parent, at, panel.middle);
      addTerms<false>(panel.smooth, at, sums);
      values[tile] = sums;
    }
    const Interpolant<LAYERS> own(panel.middle, panel.half, values);
    descend(panel, &own, isFloored);
  }

  void descend(const Panel& panel, const Interpolant<LAYERS>* smooth, bool isFloored) const {
    for (const Panel& half : panel.halves) visit(half, smooth, isFloored);
    if (!panel.halves.empty()) return;
    for (size_t f = panel.start; f < panel.end; f += TILE) {
      const size_t left = panel.end - f;
      const Tile at = loadTile(&in.frequency[f], left), scale = loadTile(&in.scale[f], left);
      Sums<LAYERS> sums = valuesOf(smooth, at);
      addTerms<false>(panel.whole, at, sums);
      addTerms<true>(panel.cut, at, sums);
      for (size_t k = 0; k < LAYERS; k++) {
        const size_t to = (layerOf(k) * in.points + point) * in.frequency.size + f;
        Tile result = loadTile(!isFloored && in.floored > 0 ? &in.result[to] : &in.base[to], left);
        for (size_t side = 0; side < 2; side++) {
          const Vec sum = sums[k][side];
          result[side] += scale[side] * (isFloored ? (sums[0][side] < 0. ? Vec{} : sum)
                                                   : sum + in.constant[point * in.layers + layerOf(k)]);
        }
        storeTile(&in.result[to], result, left);
      }
    }
  }
};

template <size_t LAYERS, bool SHIFTS>
void sumLayers(const Fields& in, const Panel& floored, const Panel& others, size_t point, size_t first) {
  const PointSum<LAYERS, SHIFTS> sum(in, point, first);
  if (in.floored > 0) sum.addFloored(floored);
  sum.addOthers(others);
}

// Two derivatives at a time fit in the registers.
template <bool SHIFTS>
void sumPoint(const Fields& in, const Panel& floored, const Panel& others, size_t point) {
  if (in.layers == 1) sumLayers<1, SHIFTS>(in, floored, others, point, 1);
  for (size_t first = 1; first < in.layers; first += 2) {
    if (first + 1 < in.layers) sumLayers<3, SHIFTS>(in, floored, others, point, first);
    else sumLayers<2, SHIFTS>(in, floored, others, point, first);
  }
}

void lorentzSum(const Call& call) {
  Fields in;
  in.points = call.count("points");
  in.layers = call.count("layers");
  require(in.layers >= 1, "layers must be at least 1");
  in.frequency = call.doubles("frequency");
  in.centre = call.doubles("centre");
  const size_t count = in.frequency.size, lineCount = in.centre.size;
  in.floored = call.count("floored");
  require(in.floored <= lineCount, "floored must not exceed the number of lines");
  in.scale = call.doubles("scale", {count});
  in.cutoff = call.doubles("cutoff", {lineCount});
  in.coefficients = call.doubles("coefficients", {in.points, lineCount, in.layers, TERM_COEFFICIENTS});
  in.constant = call.doubles("constant", {in.points, in.layers});
  in.base = call.doubles("base", {in.layers, in.points, count});
  in.result = call.doubles("result", {in.layers, in.points, count});
  if (count == 0) return;

  std::vector<Term> terms;
  for (size_t i = 0; i < lineCount; i++)
    terms.push_back({i * in.layers * TERM_COEFFICIENTS, in.centre[i], in.cutoff[i], 0});
  std::vector<char> hasShifts(in.points);
  for (size_t point = 0; point < in.points; point++) {
    bool isShifted = false;
    for (Term& term : terms) {
      const double* shift = &in.coefficients[point * lineCount * in.layers * TERM_COEFFICIENTS + term.at + SHIFT];
      term.shift = std::max(term.shift, std::abs(shift[0]));
      for (size_t layer = 0; layer < in.layers; layer++) isShifted |= shift[layer * TERM_COEFFICIENTS] != 0;
    }
    hasShifts[point] = isShifted;
  }
  const std::vector<Term> first(terms.begin(), terms.begin() + in.floored),
      rest(terms.begin() + in.floored, terms.end());
  const Panel floored = panelFor(in, 0, count, {first, first}), others = panelFor(in, 0, count, {rest, rest});

  call.parallel(in.points, 0.5 * in.result.size * lineCount, [&](const Call::NextTask& next) {
    for (size_t point; next(point);) {
      if (hasShifts[point]) sumPoint<true>(in, floored, others, point);
      else sumPoint<false>(in, floored, others, point);
    }
  });
}

const Registration registration("lorentzSum", lorentzSum);

}  // namespace
}  // namespace airglow
