// Forward Monte Carlo with weighted photons: the vectorised form of js.ts, which gives the method.
// signature.ts documents the fields.
//
// All photons of a batch take each step together, one in each lane. A step is a series of short
// loops over a tile of photons, which lets the processor overlap their iterations. Rare events (a
// tabulated phase function, a change of layer, a mapped ground, the roulette) are handled in scalar
// code between those loops. After each step, the last photons take the places of those that ended.
#include "scene.h"
#include "tally.h"

namespace airglow::photons {
namespace {

// Photons that fit the first cache, with one bit of a TileSet each.
constexpr size_t TILE = 64;
using TileSet = uint64_t;

AIRGLOW_INLINE TileSet setOf(Mask mask, size_t first) { return TileSet{bitsOf(mask)} << first; }

// Each stage of a step is compiled apart, which leaves it all the registers and shows it in a profile.
#define STAGE __attribute__((noinline))

class Tracer {
 public:
  // The padding keeps the fields apart in the cache.
  explicit Tracer(const Scene& scene)
      : in_(scene),
        stride_((scene.batches.batchSize / TILE + 1) * TILE + 40),
        fields_(FIELDS * stride_ / LANES),
        ended_(stride_ / TILE + 1),
        zones_((scene.levels + 1) * LANES),
        actinic_(zones_.size()),
        dropped_(scene.levels + 1),
        tally_(scene) {}

  BatchTally& trace(size_t batch) {
    size_t flying = launch(batch);
    for (size_t step = 1; step <= in_.mostSteps && flying > 0; step++) {
      uint64_t shift[4];
      const bool isOnLattice = in_.batches.shiftOf(batch, step, shift);
      for (first_ = 0; first_ < flying; first_ += TILE) {
        count_ = std::min(TILE, flying - first_);
        live_ = ~TileSet{} >> (TILE - count_);
        draw(batch, step, isOnLattice, shift);
        const Events events = in_.needsPosition ? fly<true>() : fly<false>();
        if (in_.planeHeight.size > 0) crossPlanes(step);
        handle(events);
        turn();
        book(batch, step, events.collides | events.lands);
      }
      flying = closeGaps(flying);
    }
    for (size_t i = 0; i < flying; i++) tally_.add(UNFINISHED, field(WEIGHT)[i]);
    tallyZones();
    return tally_;
  }

 private:
  // A photon's state. TAG holds two integers, bit for bit: its material above its number in the batch.
  enum Field { Z, DX, DY, DZ, WEIGHT, TAG, X, Y, FIELDS };

  struct Events {
    TileSet collides, lands, passes, needsTable;
  };

  // What flights add to a zone: to the running sum of the upward flux, and to the absorption.
  using Entry = double __attribute__((vector_size(16)));

  const Scene& in_;
  const size_t stride_;
  std::vector<Vec> fields_;
  std::vector<TileSet> ended_;
  // [zone, lane]: with a copy for each lane, no addition waits for another.
  std::vector<Entry> zones_;
  std::vector<double> actinic_;
  // [zone]: the weight that was neither absorbed nor flew on, as in the roulette.
  std::vector<double> dropped_;
  BatchTally tally_;

  // The tile in hand: where it starts, and its draws.
  size_t first_ = 0, count_ = 0;
  TileSet live_ = 0;
  alignas(64) double depth_[TILE], forCosine_[TILE], aroundCosine_[TILE], aroundSine_[TILE], forChoice_[TILE];
  // Its flights: Z and DZ at their starts; Z at their ends, but infinite in space and in the ground;
  // the cosine by which each photon turns there, and the share of its weight that it keeps.
  alignas(64) double start_[TILE], slope_[TILE], height_[TILE], cosine_[TILE], kept_[TILE];
  // What each flight adds to its zone, and its weight before the albedo.
  alignas(64) double upward_[TILE], absorbed_[TILE], slanted_[TILE], arriving_[TILE];
  alignas(64) int32_t zone_[TILE];

  AIRGLOW_INLINE double* field(size_t which) { return reinterpret_cast<double*>(fields_.data()) + which * stride_; }
  AIRGLOW_INLINE double* now(Field which) { return field(which) + first_; }

  uint64_t tagOf(size_t i) {
    uint64_t tag;
    std::memcpy(&tag, now(TAG) + i, sizeof tag);
    return tag;
  }

  STAGE size_t launch(size_t batch) {
    const Batches& batches = in_.batches;
    const size_t photons = batches.photonsIn(batch);
    const bool hasChoice = in_.materialCount - in_.materials.start[in_.layers - 1] > 1;
    const double values[] = {in_.boundary[in_.layers], in_.beam.x, in_.beam.y, in_.beam.z, 1};
    for (size_t which = Z; which <= WEIGHT; which++) std::fill_n(field(which), vecsFor(photons) * LANES, values[which]);
    for (size_t i = 0; i < photons; i += LANES) {
      const Bits photon = laneNumbers() + i;
      Bits material = Bits{} + (in_.materialCount - 1);
      if (hasChoice || in_.needsPosition) {
        Vec u[4];
        batches.draw(batch, photon, 0, 0, u);
        for (size_t lane = 0; hasChoice && lane < LANES; lane++)
          material[lane] = in_.materials.choose(in_.layers - 1, u[2][lane]);
        store(field(X) + i, (u[0] - 0.5) * in_.domain[0]);
        store(field(Y) + i, (u[1] - 0.5) * in_.domain[1]);
      }
      store(field(TAG) + i, (Vec)(material << 32 | photon));
    }
    return photons;
  }

  // The generators read only the low word of a tag, which is the photon's number.
  STAGE void draw(size_t batch, size_t step, bool isOnLattice, const uint64_t (&shift)[4]) {
    const Batches& batches = in_.batches;
    const double* tag = now(TAG);
    const size_t count = count_;
    const auto keep = [&](size_t i, const Vec(&u)[4]) {
      store(depth_ + i, u[0]), store(forCosine_ + i, u[1]), store(aroundSine_ + i, u[2]), store(forChoice_ + i, u[3]);
    };
    Vec u[4];
    if (isOnLattice) {
      for (size_t i = 0; i < count; i += LANES) batches.drawOnLattice((Bits)load(tag + i), step, shift, u), keep(i, u);
    } else {
      for (size_t i = 0; i < count; i += LANES)
        batches.drawOffLattice(batch, (Bits)load(tag + i), step, 0, u), keep(i, u);
    }
    for (size_t i = 0; i < count; i += LANES) store(depth_ + i, -logarithm(load(depth_ + i)));
    const bool isPlain = in_.hasPlainGround;
    for (size_t i = 0; i < count; i += LANES) {
      Vec cosine, sine;
      circlePoint(load(aroundSine_ + i), cosine, sine);
      store(aroundCosine_ + i, cosine), store(aroundSine_ + i, sine);
      // Lambert's law, in case the photon lands. Here the root costs nothing: the divider is idle.
      store(cosine_ + i, isPlain ? squareRoot(load(forCosine_ + i)) : splat(1));
    }
  }

  // Moves each photon to its next collision or to the edge of its layer.
  template <bool NEEDS_POSITION>
  STAGE Events fly() {
    const double ground = in_.boundary[0], ceiling = in_.boundary[in_.layers];
    const double plainAlbedo = in_.grounds.albedo(in_.mapGround[0]);
    double* const state = now(Z);
    const size_t stride = stride_, count = count_;
    const Properties properties = in_.properties();
    TileSet collides = 0, meetsGround = 0, meetsCeiling = 0, needsTable = 0;
    for (size_t i = 0; i < count; i += LANES) {
      const auto at = [&](Field which) { return state + which * stride + i; };
      const Bits material = (Bits)load(at(TAG)) >> 32;
      const Vec z = load(at(Z)), dz = load(at(DZ)), asymmetry = properties.of(ASYMMETRY, material);
      const Vec top = properties.of(TOP, material), bottom = properties.of(BOTTOM, material),
                edge = dz > 0. ? top : bottom;
      const Vec freePath = load(depth_ + i) * properties.of(FREE_PATH, material);
      const Vec steepness = maximum(absolute(dz), splat(LEAST_SLOPE)), rise = freePath * steepness,
                gap = absolute(edge - z);
      if constexpr (NEEDS_POSITION) {
        const Vec distance = minimum(freePath, gap / steepness);
        store(at(X), load(at(X)) + distance * load(at(DX)));
        store(at(Y), load(at(Y)) + distance * load(at(DY)));
        store(start_ + i, z);
      }
      const Vec inside = z + freePath * dz, beyond = edge == ceiling  ? splat(ENDLESS)
                                                     : edge == ground ? splat(-ENDLESS)
                                                                      : edge;
      const Vec scattered = sampleHenyeyGreenstein(asymmetry, load(forCosine_ + i)), reflected = load(cosine_ + i);
      const Vec albedo = properties.of(ALBEDO, material);
      const Vec keptAtEdge = edge == ceiling ? Vec{} : edge == ground ? splat(plainAlbedo) : splat(1);
      store(at(Z), rise < gap ? inside : edge);
      store(slope_ + i, dz);
      store(height_ + i, rise < gap ? inside : beyond);
      store(cosine_ + i, rise < gap ? scattered : edge == ground ? reflected : splat(1));
      store(kept_ + i, rise < gap ? albedo : keptAtEdge);
      collides |= setOf(rise < gap, i);
      meetsGround |= setOf(edge == ground, i);
      meetsCeiling |= setOf(edge == ceiling, i);
      needsTable |= setOf(asymmetry > 1., i);
    }
    const TileSet leaves = live_ & ~collides;
    return {collides & live_, leaves & meetsGround, leaves & ~(meetsGround | meetsCeiling),
            needsTable & collides & live_};
  }

  // A flight crosses the planes that lie below just one of its ends.
  STAGE void crossPlanes(size_t step) {
    // The first flight starts in space, above a plane at the top.
    if (step == 1) std::fill_n(start_, TILE, ENDLESS);
    const Span<double> heights = in_.planeHeight;
    alignas(64) double belowStart[TILE], belowEnd[TILE];
    TileSet crosses = 0;
    for (size_t i = 0, count = count_; i < count; i += LANES) {
      const Vec start = load(start_ + i), end = load(height_ + i);
      Vec first{}, second{};
      for (size_t plane = 0; plane < heights.size; plane++) {
        first = start > heights[plane] ? first + 1. : first;
        second = end > heights[plane] ? second + 1. : second;
      }
      store(belowStart + i, first), store(belowEnd + i, second);
      crosses |= setOf(first != second, i);
    }
    const double *x = now(X), *y = now(Y), *z = now(Z), *dx = now(DX), *dy = now(DY), *weight = now(WEIGHT);
    forEachIn(crosses & live_, [&](size_t i) {
      const int first = belowStart[i], second = belowEnd[i];
      for (int rank = std::min(first, second); rank < std::max(first, second); rank++) {
        const size_t plane = in_.risingPlanes[rank], map = (slope_[i] > 0) * heights.size + plane;
        const double back = (heights[plane] - z[i]) / slope_[i];
        tally_.addToMap(in_.planeTally + map * in_.columns * in_.rows, x[i] + back * dx[i], y[i] + back * dy[i],
                        weight[i]);
      }
    });
  }

  // Gives the photon its new direction at once, so that `turn` leaves it alone.
  STAGE void reflect(size_t i) {
    const double x = now(X)[i], y = now(Y)[i];
    const size_t ground = in_.mapGround.size > 1 ? in_.groundAt(x, y) : in_.mapGround[0];
    const Triple from = {now(DX)[i], now(DY)[i], now(DZ)[i]};
    Triple to = {from.x, from.y, -from.z};
    if (in_.grounds.isShiny(ground)) {
      double reflectivity = 1;
      const auto turn = [&](Triple, Triple after, const double (&matrix)[1]) { to = after, reflectivity *= matrix[0]; };
      const double weight =
          in_.grounds.bounce<1>(ground, UP, from, forCosine_[i], aroundCosine_[i], aroundSine_[i], turn, true);
      kept_[i] = weight * reflectivity;
    } else if (in_.grounds.kind[ground] == UNIFORM) {
      to = deflected(UP, forCosine_[i], aroundCosine_[i], aroundSine_[i]);
      kept_[i] = in_.grounds.albedo(ground);
    } else {
      to = deflected(UP, std::sqrt(forCosine_[i]), aroundCosine_[i], aroundSine_[i]);
      kept_[i] = in_.grounds.reflectanceFactor(ground, UP, scaled(from, -1), to);
    }
    now(DX)[i] = to.x, now(DY)[i] = to.y, now(DZ)[i] = to.z;
    if (in_.mapsAbsorption) tally_.addToMap(in_.surfaceTally, x, y, now(WEIGHT)[i] * (1 - kept_[i]));
  }

  STAGE void handle(const Events& events) {
    forEachIn(events.needsTable, [&](size_t i) {
      const size_t phase = in_.componentPhase[in_.components.choose(tagOf(i) >> 32, forChoice_[i])];
      cosine_[i] = in_.phases.sampleCosine(phase, forCosine_[i]);
    });
    forEachIn(in_.hasPlainGround ? 0 : events.lands, [&](size_t i) { reflect(i); });
    forEachIn(events.passes, [&](size_t i) {
      const size_t layer = in_.layerOf[tagOf(i) >> 32] + 2 * (slope_[i] > 0) - 1;
      const uint64_t tag = uint64_t{in_.materials.choose(layer, forChoice_[i])} << 32 | (tagOf(i) & LOW_WORD);
      std::memcpy(now(TAG) + i, &tag, sizeof tag);
    });
  }

  // A photon that lands on plain ground turns from the vertical, and any other from its own direction.
  STAGE void turn() {
    double *dx = now(DX), *dy = now(DY), *dz = now(DZ);
    const double landed = in_.hasPlainGround ? -ENDLESS : NAN;
    for (size_t i = 0, count = count_; i < count; i += LANES) {
      const Vec height = load(height_ + i), x = load(dx + i), y = load(dy + i), z = load(dz + i);
      const TripleOf<Vec> axis = {height == landed ? Vec{} : x, height == landed ? Vec{} : y,
                                  height == landed ? splat(1) : z};
      const TripleOf<Vec> turned = deflected(axis, load(cosine_ + i), load(aroundCosine_ + i), load(aroundSine_ + i));
      store(dx + i, turned.x), store(dy + i, turned.y), store(dz + i, turned.z);
    }
  }

  // Applies the albedo and the roulette, and enters the step in the zone where the flight ended and
  // the next one starts; zones.ts explains the zones. A running sum from the ground never reaches
  // space, so the start of the first flight needs no entry.
  STAGE void book(size_t batch, size_t step, TileSet turns) {
    const double levels = in_.levels, perSpacing = 1 / in_.levelSpacing, threshold = in_.weightThreshold;
    double* const weights = now(WEIGHT);
    const double* const dz = now(DZ);
    const size_t count = count_;
    TileSet alive = 0, light = 0;
    for (size_t i = 0; i < count; i += LANES) {
      const Vec height = load(height_ + i), weight = load(weights + i), kept = load(kept_ + i), left = weight * kept;
      const Vec inside = 1. + minimum(maximum(height * perSpacing, Vec{}), splat(levels - 2));
      const Vec zone = height == ENDLESS ? splat(levels) : height == -ENDLESS ? Vec{} : inside;
      const Indices offset =
          toIndices(zone) * static_cast<int32_t>(LANES) + __builtin_convertvector(laneNumbers(), Indices);
      std::memcpy(zone_ + i, &offset, sizeof offset);
      store(upward_ + i, (load(dz + i) > 0. ? left : Vec{}) - (load(slope_ + i) > 0. ? weight : Vec{}));
      store(absorbed_ + i, weight * (1. - kept));
      if (in_.countsActinic) store(arriving_ + i, weight);
      store(weights + i, left);
      alive |= setOf(left > 0., i);
      light |= setOf(left < threshold, i);
    }
    const auto changeWeight = [&](size_t i, double weight) {
      dropped_[zone_[i] / LANES] += weights[i] - weight;
      if (dz[i] > 0) upward_[i] += weight - weights[i];
    };
    forEachIn(light & alive & turns, [&](size_t i) {
      double u[4];
      in_.batches.draw(batch, tagOf(i), step, 1, u);
      const bool survives = u[0] < in_.survivalChance;
      const double weight = survives ? weights[i] / in_.survivalChance : 0;
      changeWeight(i, weight);
      weights[i] = weight;
      alive ^= TileSet{!survives} << i;
    });
    const bool goesOn = step < in_.mostSteps;
    forEachIn(goesOn ? 0 : live_, [&](size_t i) { changeWeight(i, 0); });
    ended_[first_ / TILE] = live_ & ~alive;

    Entry* const zones = zones_.data();
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) zones[zone_[i]] += Entry{upward_[i], absorbed_[i]};
    if (!in_.countsActinic) return;
    const auto slant = [](Vec crossing, Vec slope) {
      return (slope > 0. ? crossing : -crossing) / maximum(absolute(slope), splat(LEAST_CROSSING_COSINE));
    };
    for (size_t i = 0; i < count; i += LANES) {
      const Vec onward = goesOn ? load(weights + i) : Vec{};
      store(slanted_ + i, slant(onward, load(dz + i)) - slant(load(arriving_ + i), load(slope_ + i)));
    }
    for (size_t i = 0; i < count; i++) actinic_[zone_[i]] += slanted_[i];
  }

  // Moves the last photons into the places of those that ended. Returns how many are left.
  STAGE size_t closeGaps(size_t flying) {
    double* const state = field(0);
    const size_t stride = stride_;
    const bool needsPosition = in_.needsPosition;
    // From the end, so that the last photon is always one that flies on, or the gap itself.
    for (size_t tile = (flying - 1) / TILE + 1; tile-- > 0;) {
      for (TileSet gaps = ended_[tile]; gaps != 0;) {
        const size_t bit = 63 - __builtin_clzll(gaps);
        gaps ^= TileSet{1} << bit;
        double *gap = state + tile * TILE + bit, *last = state + --flying;
        const auto move = [&](size_t which) {
          std::memmove(gap + which * stride, last + which * stride, sizeof(double));
        };
        for (size_t which = 0; which < X; which++) move(which);
        if (needsPosition) move(X), move(Y);
      }
    }
    return flying;
  }

  // What goes down through a level comes up again, or is absorbed or dropped below it.
  STAGE void tallyZones() {
    const size_t levels = in_.levels;
    double down = 0, up = 0, actinic = 0;
    for (size_t zone = 0; zone <= levels; zone++) {
      Entry entry{};
      for (size_t i = zone * LANES; i < (zone + 1) * LANES; i++) {
        entry += std::exchange(zones_[i], Entry{});
        actinic += std::exchange(actinic_[i], 0);
      }
      const double absorbed = entry[1], dropped = std::exchange(dropped_[zone], 0);
      tally_.add(zone == 0 ? SURFACE : zone < levels ? ATMOSPHERE : REFLECTED, absorbed);
      if (zone == levels) break;
      tally_.add(FATES + zone, std::max(0., down += entry[0] + absorbed + dropped));
      tally_.add(FATES + levels + zone, std::max(0., up += entry[0]));
      tally_.add(FATES + 2 * levels + zone, std::max(0., actinic));
      if (zone > 0) tally_.add(FATES + 3 * levels + zone - 1, absorbed);
    }
  }
};

void forwardPhotons(const Call& call) {
  const Scene scene(call);
  require((scene.levels + 1.) * LANES < INT32_MAX, "there are too many levels");
  Totals totals(scene.batches, scene.sum, scene.squares);
  call.parallel(scene.batches.count, 100. * scene.batches.photons, [&](const Call::NextTask& next) {
    Tracer tracer(scene);
    for (size_t batch; next(batch);) totals.add(batch, tracer.trace(batch));
  });
}

const Registration registration("forwardPhotons", forwardPhotons);

}  // namespace
}  // namespace airglow::photons
