// Backward Monte Carlo with local estimates: the threaded form of js.ts, which gives the method.
// steering.ts explains the constants. A task is one batch of one sensor.
#include <limits>

#include "polarisation.h"
#include "scene.h"

namespace airglow::photons {
namespace {

constexpr double OPAQUE = 100, SHADOW = std::numeric_limits<double>::infinity();
constexpr double LEAST_WORTH = 0.25, MOST_WORTH = 2, ROULETTE_WORTH = 0.5, MOST_COPIES = 8;
constexpr size_t MOST_WAITING = 256, EVEN_ORDERS = 4;
constexpr double ASSUMED_ALBEDO = 0.5;
constexpr double LEAST_CONTRAST = 2, BRANCH_CHANCE_PER_CONTRAST = 0.05, MOST_BRANCH_CHANCE = 0.5;
// Beyond this optical depth, 1 - exp(-depth) loses no digits.
constexpr double THICK = 0.5;

template <class Flight, size_t STOKES>
class Tracer {
 public:
  explicit Tracer(const Scene& scene) : in_(scene), flight_(scene.layers), toSun_(scene.layers) {}

  // Returns the optical depth from the sensor to the sun.
  double select(size_t sensor) {
    sensor_ = sensor;
    firstView_ = in_.viewStart[sensor];
    views_ = in_.viewStart[sensor + 1] - firstView_;
    origin_ = flight_.locate(tripleAt(in_.sensorPosition, sensor));
    return originDepth_ = sunDepth(origin_);
  }

  // Puts the batch's radiances, [view, stokes], in `sums`. Returns how many photons were given up.
  size_t trace(size_t batch, double* sums) {
    score_.assign(views_ * STOKES, 0);
    batch_ = batch;
    size_t unfinished = 0;
    for (photon_ = 0; photon_ < in_.batches.photonsIn(batch); photon_++) {
      step_ = 0;
      waiting_.clear();
      launch();
      for (size_t flights = 0; flights < in_.mostFlights && !waiting_.empty(); flights++) {
        Path path = waiting_.back();
        waiting_.pop_back();
        follow(path);
      }
      unfinished += !waiting_.empty();
    }
    std::copy(score_.begin(), score_.end(), sums);
    return unfinished;
  }

 private:
  using Light = Response<STOKES>;
  using Phase = double[Light::ELEMENTS];

  struct Path {
    Point from;
    Triple direction;
    Light response;
    size_t order;
    double norm;
  };

  const Scene& in_;
  Flight flight_, toSun_;
  std::vector<Path> waiting_;
  std::vector<double> score_;
  size_t sensor_ = 0, firstView_ = 0, views_ = 0, batch_ = 0;
  uint64_t photon_ = 0, step_ = 0;
  Point origin_{};
  double originDepth_ = 0;

  AIRGLOW_INLINE void draw(double (&u)[4]) { in_.batches.draw(batch_, photon_, step_++, 0, u); }
  Triple sun(size_t view) const { return tripleAt(in_.sunDirection, firstView_ + view); }

  double sunDepth(const Point& point) {
    toSun_.aim(point, sun(0), true);
    return toSun_.lands || toSun_.depth > OPAQUE ? SHADOW : toSun_.depth;
  }

  AIRGLOW_INLINE void scoreView(size_t view, const Light& response, double radiance) {
    for (size_t i = 0; i < STOKES; i++) score_[view * STOKES + i] += response.matrix[i * STOKES] * radiance;
  }

  void scoreAll(const Light& response, double radiance) {
    if (radiance == 0) return;
    for (size_t view = 0; view < views_; view++) scoreView(view, response, radiance);
  }

  double aroundSuns(const Point& point, Triple direction) const {
    const auto around = [&](Triple way) {
      double sum = 0;
      for (size_t view = 0; view < views_; view++) sum += in_.aureolePhase(dot(way, sun(view)));
      return sum / views_;
    };
    if (in_.imageShare == 0) return around(direction);
    return (1 - in_.imageShare) * around(direction) +
           in_.imageShare * around(mirrored(direction, Flight::normalAt(point)));
  }

  double glowAt(const Point& point, double depth) const {
    if (in_.aureole < 0 || depth == SHADOW) return 0;
    const double glow = in_.irradiance * std::exp(-0.5 * depth) * std::min(1., depth) / (4 * PI);
    return glow * in_.aureolePeak > LEAST_CONTRAST * in_.importance[point.layer] ? glow : 0;
  }

  AIRGLOW_INLINE void queue(Path path, double importance) {
    const double worth = path.response.matrix[0] * importance / path.norm;
    if (!(worth > 0)) return;
    size_t copies = 1;
    if (path.order > 0 && worth < LEAST_WORTH) {
      double u[4];
      draw(u);
      if (u[0] * ROULETTE_WORTH >= worth) return;
      path.response.weigh(ROULETTE_WORTH / worth);
    } else if (path.order > 0 && worth > MOST_WORTH && waiting_.size() < MOST_WAITING) {
      copies = static_cast<size_t>(std::min(MOST_COPIES, worth));
      path.response.weigh(1. / copies);
    }
    for (size_t i = 0; i < copies; i++) waiting_.push_back(path);
  }

  // `weigh(direction, response)` sets the response and returns the density.
  template <class Weigh>
  void branch(const Point& from, size_t order, double norm, double glow, Triple own, const Weigh& weigh) {
    const double diffuse = in_.importance[from.layer];
    Triple directions[2] = {own, own};
    size_t count = 1;
    double chance = 0;
    if (glow > 0 && waiting_.size() < MOST_WAITING) {
      chance = std::min(MOST_BRANCH_CHANCE, BRANCH_CHANCE_PER_CONTRAST * glow * in_.aureolePeak / diffuse);
      double u[4];
      draw(u);
      if (u[0] < chance) {
        const double cosine = in_.phases.sampleCosine(static_cast<size_t>(in_.aureole), u[1]);
        const Triple near = deflected(sun(indexBelow(u[3] * views_, views_)), cosine, u[2]);
        directions[count++] = u[0] < chance * in_.imageShare ? mirrored(near, Flight::normalAt(from)) : near;
      }
    }
    for (size_t i = 0; i < count; i++) {
      Light response;
      const double density = weigh(directions[i], response);
      if (!(density > 0)) continue;
      const double near = glow > 0 ? aroundSuns(from, directions[i]) : 0;
      response.weigh(1 / (density + chance * near));
      queue({from, directions[i], response, order, norm}, diffuse + glow * near);
    }
  }

  void launch() {
    const Triple axis = tripleAt(in_.sensorDirection, sensor_);
    Light unit = {{}, tripleAt(in_.sensorReference, sensor_)};
    for (size_t i = 0; i < STOKES; i++) unit.matrix[i * (STOKES + 1)] = 1;
    const double diffuse = in_.importance[origin_.layer], glow = glowAt(origin_, originDepth_);
    if (in_.sensorKind[sensor_] == PENCIL) {
      waiting_.push_back({origin_, axis, unit, 0, diffuse + (glow > 0 ? glow * aroundSuns(origin_, axis) : 0)});
      return;
    }
    double u[4];
    draw(u);
    const bool isSphere = in_.sensorKind[sensor_] == SPHERE;
    const Triple own = deflected(axis, isSphere ? 2 * u[0] - 1 : std::sqrt(u[0]), u[1]);
    branch(origin_, 0, diffuse, glow, own, [&](Triple direction, Light& response) {
      const Phase density = {isSphere ? 1 : 4 * dot(direction, axis)};
      response = unit.turned(axis, direction, density);
      return density[0];
    });
  }

  double seeGround(const Path& path, const Point& point, double clear, Triple onward) {
    const Triple normal = Flight::normalAt(point), back = scaled(path.direction, -1);
    if (in_.groundPlanck > 0) {
      const double albedo = in_.grounds.kind[0] == UNIFORM ? in_.grounds.albedo(0)
                                                           : in_.grounds.reflectanceFactor(0, normal, back, onward);
      scoreAll(path.response, clear * (1 - albedo) * in_.groundPlanck);
    }
    const double depth = sunDepth(point);
    if (path.order >= in_.mostOrders || depth == SHADOW) return depth;
    const double beam = clear * in_.irradiance * std::exp(-depth) * dot(normal, sun(0)) / PI;
    for (size_t view = 0; view < views_; view++) {
      scoreView(view, path.response, beam * in_.grounds.reflectanceFactor(0, normal, sun(view), back));
    }
    return depth;
  }

  __attribute__((noinline)) void seeShine(const Path& path, const Point& from, double clear, const double (&u)[4]) {
    const Triple normal = Flight::normalAt(from);
    Triple direction = path.direction;
    Light response = path.response;
    double aroundCosine, aroundSine;
    circlePoint(u[2], aroundCosine, aroundSine);
    const auto turn = [&](Triple before, Triple after, const Phase& matrix) {
      response = response.turned(before, after, matrix);
      direction = after;
    };
    const double weight =
        in_.grounds.bounce<Light::ELEMENTS>(0, normal, path.direction, u[1], aroundCosine, aroundSine, turn);
    response.weigh(clear * weight);
    scoreAll(path.response, clear * in_.groundPlanck);
    scoreAll(response, -in_.groundPlanck);
    if (path.order >= in_.mostOrders) return;
    if (const double depth = in_.hasMirror || !(in_.irradiance > 0) ? SHADOW : sunDepth(from); depth != SHADOW) {
      const double cosine = dot(normal, sun(0));
      const bool isView = path.order == 0 && in_.sensorKind[sensor_] == PENCIL;
      const double gain = isView ? 1 : in_.grounds.glintGain(0, cosine);
      const double beam = clear * gain * in_.irradiance * std::exp(-depth) * cosine / PI;
      for (size_t view = 0; view < views_; view++) {
        Phase matrix;
        in_.grounds.glintMatrix(0, normal, sun(view), scaled(path.direction, -1), matrix);
        scoreView(view, path.response.turned(path.direction, sun(view), matrix), beam);
      }
    }
    const double glow = in_.aureole < 0 ? 0 : glowAt(from, sunDepth(from));
    queue({from, direction, response, path.order + 1, path.norm},
          in_.importance[0] + (glow > 0 ? glow * aroundSuns(from, direction) : 0));
  }

  template <class Weigh>
  __attribute__((noinline)) void seeGlint(const Point& point, Weigh weigh) {
    const Triple normal = Flight::normalAt(point);
    const Image image = toSun_.imageAt(point, dot(normal, sun(0)));
    const auto towards = [&](size_t view) { return moved(scaled(sun(view), image.ofSun), normal, image.ofNormal); };
    toSun_.aim(point, towards(0));
    if (!toSun_.lands) return;
    const double down = toSun_.depth;
    const double beam = in_.irradiance * image.spread * std::exp(-down - sunDepth(toSun_.end())) / (4 * PI);
    Phase matrix;
    in_.grounds.mirrorMatrix(0, image.cosine, matrix);
    for (size_t view = 0; view < views_; view++) {
      Light response;
      weigh(towards(view), response);
      scoreView(view, response.turned(towards(view), sun(view), matrix), beam);
    }
  }

  Point collision(size_t order, double stopped, double u, double& weight) const {
    if constexpr (Flight::HAS_LENGTH) {
      const double share = order < EVEN_ORDERS ? in_.evenShare : 0;
      if (share > 0) {
        double depth = -std::log1p(-stopped * (u - share) / (1 - share));
        const Point point = u < share ? flight_.atShare(u / share, depth) : flight_.atDepth(depth);
        const double natural = in_.layers.extinctionAt(point) * std::exp(-depth) / stopped;
        weight *= natural / ((1 - share) * natural + share / flight_.length);
        return point;
      }
    }
    return flight_.atDepth(flight_.depth > THICK ? -std::log(1 - stopped * u) : -std::log1p(-stopped * u));
  }

  void collide(const Path& path, const Point& point, double weight, const double (&u)[4]) {
    const size_t layer = point.layer, first = in_.componentStart[layer], end = in_.componentStart[layer + 1];
    const double extinction = in_.layers.extinctionAt(point), perExtinction = 1 / extinction;
    if (!(extinction > 0 && weight > 0)) return;
    const auto albedoOf = [&](size_t i) {
      return (in_.scattering[2 * i] + point.fraction * (in_.scattering[2 * i + 1] - in_.scattering[2 * i])) *
             perExtinction;
    };
    double albedo = 0;
    for (size_t i = first; i < end; i++) albedo += albedoOf(i);
    if (const double* planck = &in_.planck[layer]; planck[0] != 0 || planck[1] != 0) {
      const double bottom = in_.layers.extinction[2 * layer], top = in_.layers.extinction[2 * layer + 1];
      const double depthShare = point.fraction * (bottom + extinction) / (bottom + top);
      scoreAll(path.response, weight * std::max(0., 1 - albedo) * (planck[0] + depthShare * (planck[1] - planck[0])));
    }
    if (!(albedo > 0) || path.order >= in_.mostOrders) return;

    const auto weigh = [&](Triple direction, Light& response) {
      Phase phase = {};
      const double cosine = dot(path.direction, direction);
      for (size_t i = first; i < end; i++)
        in_.phases.addMatrix(in_.componentPhase[i], cosine, weight * albedoOf(i), phase);
      response = path.response.turned(path.direction, direction, phase);
      return phase[0] / (weight * albedo);
    };
    const double depth = in_.irradiance > 0 ? sunDepth(point) : SHADOW;
    if (depth != SHADOW) {
      const double beam = in_.irradiance * std::exp(-depth) / (4 * PI);
      for (size_t view = 0; view < views_; view++) {
        Light response;
        weigh(sun(view), response);
        scoreView(view, response, beam);
      }
      if (in_.hasMirror && path.order + 1 < in_.mostOrders) seeGlint(point, weigh);
    }

    size_t chosen = first;
    for (double rest = u[3] * albedo; chosen + 1 < end && (rest -= albedoOf(chosen)) >= 0;) chosen++;
    const Triple own = deflected(path.direction, in_.phases.sampleCosine(in_.componentPhase[chosen], u[1]), u[2]);
    const double glow = glowAt(point, depth);
    if (STOKES > 1 || glow > 0) return branch(point, path.order + 1, path.norm, glow, own, weigh);
    // The phase function cancels against the density.
    Light response = path.response;
    response.weigh(weight * albedo);
    queue({point, own, response, path.order + 1, path.norm}, in_.importance[layer]);
  }

  void follow(Path& path) {
    double u[4];
    draw(u);
    flight_.aim(path.from, path.direction);
    const double clear = flight_.depth > OPAQUE ? 0 : std::exp(-flight_.depth);
    const double stopped = flight_.depth > THICK ? 1 - clear : -std::expm1(-flight_.depth);
    const double albedo = in_.grounds.kind[0] == LAMBERTIAN ? in_.grounds.albedo(0) : ASSUMED_ALBEDO;
    if (in_.isShiny && flight_.lands && clear > 0) seeShine(path, flight_.end(), clear, u);
    const bool diffuses = flight_.lands && !in_.isShiny;
    const double chance = stopped + (diffuses ? clear * albedo : 0);
    if (path.order == 0) path.norm *= chance;
    const bool collides = u[0] * chance < stopped;
    if (clear > 0 && !flight_.lands) {
      scoreAll(path.response, clear * in_.sky);
    } else if (clear > 0 && diffuses) {
      const Point point = flight_.end();
      const Triple normal = Flight::normalAt(point);
      const Triple onward = collides && in_.groundPlanck == 0 ? normal : deflected(normal, std::sqrt(u[1]), u[2]);
      const double depth = seeGround(path, point, clear, onward);
      if (!collides && chance > 0 && path.order < in_.mostOrders) {
        branch(point, path.order + 1, path.norm, glowAt(point, depth), onward, [&](Triple direction, Light& response) {
          const double density = 4 * dot(direction, normal);
          const double factor = in_.grounds.reflectanceFactor(0, normal, direction, scaled(path.direction, -1));
          const Phase phase = {density * factor * chance / albedo};
          response = path.response.turned(path.direction, direction, phase);
          return density;
        });
      }
    }
    if (!collides) return;
    double weight = chance;
    const Point point = collision(path.order, stopped, u[0] * chance / stopped, weight);
    collide(path, point, weight, u);
  }
};

template <class Flight, size_t STOKES>
void traceAll(const Call& call, const Scene& in) {
  const Span<double> sum = call.doubles("sum", {in.views, STOKES}),
                     squares = call.doubles("squares", {in.views, STOKES});
  const Span<double> transmission = call.doubles("transmission", {in.sensors});
  const Span<double> unfinished = call.doubles("unfinished", {in.sensors});
  const size_t batches = in.batches.count;
  std::vector<double> scores(batches * sum.size), givenUp(batches * in.sensors);
  // A photon in a thick cloud is much work, so even a few are worth a thread.
  call.parallel(givenUp.size(), 1e4 * in.batches.photons * in.sensors, [&](const Call::NextTask& next) {
    Tracer<Flight, STOKES> tracer(in);
    for (size_t task; next(task);) {
      const size_t batch = task % batches, sensor = task / batches;
      const double depth = tracer.select(sensor);
      if (batch == 0) transmission[sensor] = std::exp(-depth);
      givenUp[task] = tracer.trace(batch, &scores[batch * sum.size + in.viewStart[sensor] * STOKES]);
    }
  });
  // In the order of the batches, whichever thread traced them.
  for (size_t batch = 0; batch < batches; batch++) {
    for (size_t i = 0; i < sum.size; i++) {
      const double radiance = scores[batch * sum.size + i];
      sum[i] += radiance;
      squares[i] += radiance * radiance / in.batches.photonsIn(batch);
    }
    for (size_t sensor = 0; sensor < in.sensors; sensor++) unfinished[sensor] += givenUp[sensor * batches + batch];
  }
}

void backwardPhotons(const Call& call) {
  const Scene in(call);
  if (call.count("spherical")) (in.stokes == 1 ? traceAll<ShellFlight, 1> : traceAll<ShellFlight, 4>)(call, in);
  else (in.stokes == 1 ? traceAll<FlatFlight, 1> : traceAll<FlatFlight, 4>)(call, in);
}

const Registration registration("backwardPhotons", backwardPhotons);

}  // namespace
}  // namespace airglow::photons
