#include "dereverb/neural/model.h"

#include <Eigen/Core>
#include <cmath>

#include "core/error.h"
#include "dereverb/neural/cues.h"
#include "network/candidate.h"

namespace rt60::dereverb::neural {
namespace {

constexpr std::size_t gain_kinds = 3;
constexpr float highest_gain = 1;  // Nepers.

using Row = Eigen::Array<float, bands, 1>;

Row softplus(const Row& x) { return x.max(0) + (1 + (-x.abs().min(20)).exp()).log(); }

/// A head gives each position `kinds` values for each of its bands. This sorts out those of one kind.
void gather(const network::Layer& head, const float* values, std::size_t kinds, std::size_t kind, float* to) {
  const std::size_t group = head.shape().outputs / kinds;
  for (std::size_t position = 0; position < head.shape().positions; ++position) {
    std::copy_n(values + (position * kinds + kind) * group, group, to + position * group);
  }
}

/// Fills `rows` with what `head` makes of `features`, times `scale`.
template <std::size_t count>
void make_taps(const network::Layer& head, const float* features, float scale,
               std::array<std::array<float, single_bins>, count>& rows) {
  std::array<float, count * single_bins> values{};
  head.apply(features, values.data());
  for (float& value : values) {
    value *= scale;
  }
  for (std::size_t tap = 0; tap < count; ++tap) {
    gather(head, values.data(), count, tap, rows[tap].data());
  }
}

void require_form(const network::Layer& head, std::size_t inputs, std::size_t kinds, std::size_t count) {
  const network::Shape& shape = head.shape();
  if (shape.input_size() > inputs || shape.outputs % kinds != 0 || shape.output_size() != kinds * count) {
    throw Error("The dereverberator's network has outputs of another form.");
  }
}

}  // namespace

Model::Hindsight::Hindsight(const network::Archive& archive, std::size_t features)
    : trunk(archive, "backward", features), merge(archive, "merge"), next(archive, "next") {
  require_form(merge, trunk.output_size(), 1, features);
  require_form(next, features, 2, single_bins);
}

Model::Model(const network::Archive& archive)
    : trunk(archive, "trunk", bands * cue::count),
      gains(archive, "gains"),
      filter(archive, "filter"),
      presence(archive, "presence") {
  require_form(gains, trunk.output_size(), gain_kinds, bands);
  require_form(filter, trunk.output_size(), taps, single_bins);
  require_form(presence, trunk.output_size(), 1, 1);
  if (archive.has("backward.places")) {
    hindsight.emplace(archive, trunk.output_size());
  }
}

void Model::decide(const float* features, Shaping& shaping) const {
  float logit = 0;
  presence.apply(features, &logit);
  const float share = 1 / (1 + std::exp(-logit));

  std::array<float, gain_kinds * bands> values{};
  gains.apply(features, values.data());
  const auto kind = [&](std::size_t index) {
    Row row;
    gather(gains, values.data(), gain_kinds, index, row.data());
    return row;
  };
  Row::Map(shaping.depth.data()) = share * kind(0).logistic();
  Row::Map(shaping.keeping.data()) = share * (highest_gain - softplus(kind(1)));
  Row::Map(shaping.denoising.data()) = -softplus(kind(2));

  make_taps(filter, features, share, shaping.filter);
  if (hindsight) {
    make_taps(hindsight->next, features, share, shaping.next);
  }
}

const Model& live_model() {
  static const Model model(network::candidate_or("live", live_weights()));
  return model;
}

const Model& studio_model() {
  static const Model model(network::candidate_or("studio", studio_weights()));
  return model;
}

}  // namespace rt60::dereverb::neural
