#include "filterbank/warped.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "core/simd.h"
#include "filterbank/layout.h"

namespace rt60::filterbank {
namespace {

using std::numbers::pi;

constexpr double kaiser_beta = 7;  // Keeps distant bands 60 dB down, more than a decay time's range.

double sinc(double x) { return x == 0 ? 1 : std::sin(pi * x) / (pi * x); }

// One row's part in another.
struct Term {
  std::size_t from;
  std::size_t to;
  float weight;
};
using Terms = std::vector<Term>;

struct Network {
  float alpha = 0;
  std::size_t taps = 0;
  std::size_t bands = 0;
  Terms folds;      // From taps to slots, of which there are fewer.
  Terms transform;  // From slots to bands. For a few dozen, often a prime number, a fast transform gains nothing.
};

// The phase of ±π/4 turns each cosine into a cosine and a sine, and the sine is the cosine of the mirrored slot.
Terms dct_folds(const std::vector<double>& prototype, std::size_t size) {
  Terms folds;
  for (std::size_t slot = 0; slot < size; ++slot) {
    const auto weight = static_cast<float>(std::numbers::sqrt2 * prototype[size + slot]);
    const std::size_t mirror = size - 1 - slot;
    folds.insert(folds.end(), {{size + slot, slot, weight},
                               {size + slot, mirror, -weight},
                               {mirror, slot, weight},
                               {mirror, mirror, weight}});
  }
  return folds;
}

// The real part of a DFT is periodic and even in the tap's number.
Terms dft_folds(const std::vector<double>& prototype) {
  const std::size_t period = prototype.size() / 2;
  Terms folds;
  for (std::size_t tap = 0; tap < prototype.size(); ++tap) {
    folds.push_back({tap, std::min(tap % period, period - tap % period), static_cast<float>(prototype[tap])});
  }
  return folds;
}

Network network_of(const Settings& settings, int rate) {
  const std::vector<Band> bands = layout(settings, rate);
  const std::vector<double> prototype = warped_prototype(settings);
  const int size = transform_size(settings);
  const bool dct = settings.type == Type::warped_dct;
  Network network{static_cast<float>(warp_coefficient(settings, rate)),
                  prototype.size(),
                  bands.size(),
                  dct ? dct_folds(prototype, size) : dft_folds(prototype),
                  {}};
  for (std::size_t band = 0; band < bands.size(); ++band) {
    const int index = bands[band].index;
    const double images = index == 0 || index == size - 1 ? 1 : 2;
    for (int slot = 0; slot < size; ++slot) {
      const double value =
          dct ? std::cos(pi / size * (index + 0.5) * (slot + 0.5)) : images * std::cos(pi / (size - 1) * index * slot);
      network.transform.push_back({static_cast<std::size_t>(slot), band, static_cast<float>(value)});
    }
  }
  return network;
}

Terms grouped(Terms terms) {
  std::ranges::stable_sort(terms, {}, &Term::to);
  return terms;
}

Terms transposed(Terms terms) {
  for (Term& term : terms) {
    std::swap(term.from, term.to);
  }
  return grouped(std::move(terms));
}

// A few frames of one tap, slot or band. The weighted sums vectorise along time.
constexpr std::size_t row_vectors = 8;
constexpr std::size_t row_frames = row_vectors * lanes;
using Rows = std::vector<std::array<float, row_frames>>;

// `terms` are grouped().
RT60_VECTOR_CLONES void combine(const Terms& terms, const Rows& in, Rows& out) noexcept {
  for (auto term = terms.begin(); term != terms.end();) {
    const std::size_t to = term->to;
    std::array<Lanes, row_vectors> totals{};
    for (; term != terms.end() && term->to == to; ++term) {
      for (std::size_t part = 0; part < row_vectors; ++part) {
        totals[part] += term->weight * load(&in[term->from][part * lanes]);
      }
    }
    for (std::size_t part = 0; part < row_vectors; ++part) {
      store(&out[to][part * lanes], totals[part]);
    }
  }
}

// One step of (1/z - alpha) / (1 - alpha/z).
[[gnu::always_inline]] inline float allpass(float x, float alpha, float& state) {
  const float y = state - alpha * x;
  state = x + alpha * y;
  return y;
}

RT60_VECTOR_CLONES void fill_taps(std::span<const float> in, float alpha, float* states, Rows& taps) noexcept {
  for (std::size_t frame = 0; frame < in.size(); ++frame) {
    float x = taps[0][frame] = in[frame];
    for (std::size_t tap = 1; tap < taps.size(); ++tap) {
      x = taps[tap][frame] = allpass(x, alpha, states[tap]);
    }
  }
}

RT60_VECTOR_CLONES void sum_taps(const Rows& taps, float alpha, float* states, std::span<float> out) noexcept {
  for (std::size_t frame = 0; frame < out.size(); ++frame) {
    float total = taps[0][frame];
    for (std::size_t tap = 1; tap < taps.size(); ++tap) {
      total = allpass(total, alpha, states[tap]) + taps[tap][frame];
    }
    out[frame] = total;
  }
}

// The synthesis is the analysis transposed, with the taps in reverse order.
class Polyphase final : public Filter {
 public:
  Polyphase(const Network& network, bool analysis)
      : Filter({analysis ? 1 : network.bands, analysis ? network.bands : 1}),
        analysis_(analysis),
        alpha_(network.alpha),
        folds_(analysis ? grouped(network.folds) : transposed(network.folds)),
        transform_(analysis ? grouped(network.transform) : transposed(network.transform)),
        states_(network.taps),
        taps_(network.taps),
        slots_(network.taps / 2),
        bands_(network.bands) {}

  void process(std::span<const float> in, std::span<float> out) override {
    while (!in.empty()) {
      const std::size_t frames = std::min(in.size() / shape().inputs, row_frames);
      analysis_ ? analyse(in.first(frames), out) : synthesise(in, out.first(frames));
      in = in.subspan(frames * shape().inputs);
      out = out.subspan(frames * shape().outputs);
    }
  }

  void reset() override { std::ranges::fill(states_, 0.0F); }

 private:
  void analyse(std::span<const float> in, std::span<float> out) {
    fill_taps(in, alpha_, states_.data(), taps_);
    combine(folds_, taps_, slots_);
    combine(transform_, slots_, bands_);
    for (std::size_t frame = 0; frame < in.size(); ++frame) {
      for (std::size_t band = 0; band < bands_.size(); ++band) {
        out[frame * bands_.size() + band] = bands_[band][frame];
      }
    }
  }

  void synthesise(std::span<const float> in, std::span<float> out) {
    for (std::size_t frame = 0; frame < out.size(); ++frame) {
      for (std::size_t band = 0; band < bands_.size(); ++band) {
        bands_[band][frame] = in[frame * bands_.size() + band];
      }
    }
    combine(transform_, bands_, slots_);
    combine(folds_, slots_, taps_);
    sum_taps(taps_, alpha_, states_.data(), out);
  }

  bool analysis_;
  float alpha_;
  Terms folds_, transform_;
  std::vector<float> states_;
  Rows taps_, slots_, bands_;
};

}  // namespace

std::vector<double> warped_prototype(const Settings& settings) {
  const int size = transform_size(settings);
  std::vector<double> taps;
  if (settings.type == Type::warped_dct) {
    // Lin and Vaidyanathan tune the cutoff until the bands' powers add up to a constant. At this length any does.
    for (int tap = 0; tap < 2 * size; ++tap) {
      const double place = (tap + 0.5) / size - 1;
      taps.push_back(sinc(place / 2) * std::cyl_bessel_i(0, kaiser_beta * std::sqrt(1 - place * place)));
    }
  } else {
    // A Hann-windowed sinc with a zero every `channels` taps, so that the bands add up to the middle tap alone.
    const int channels = 2 * (size - 1);
    for (int tap = 0; tap < 2 * channels; ++tap) {
      const double place = static_cast<double>(tap) / channels - 1;
      taps.push_back(sinc(place) * (1 + std::cos(pi * place)));
    }
  }
  const double gain = std::reduce(taps.begin(), taps.end());
  std::ranges::for_each(taps, [&](double& tap) { tap /= gain; });
  return taps;
}

Design warped_analysis(const Settings& settings, int rate) {
  return design_of<Polyphase>(network_of(settings, rate), true);
}

Design warped_synthesis(const Settings& settings, int rate) {
  return settings.type == Type::warped_dct ? design_of<Polyphase>(network_of(settings, rate), false)
                                           : band_sum(layout(settings, rate).size());
}

std::size_t warped_ring_frames(const Settings& settings, int rate) {
  const double alpha = std::abs(warp_coefficient(settings, rate));
  const double longest_delay = (1 + alpha) / (1 - alpha);  // Of one allpass.
  return static_cast<std::size_t>(longest_delay * (4 * transform_size(settings) + 16));
}

}  // namespace rt60::filterbank
