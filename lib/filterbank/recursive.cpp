#include "filterbank/recursive.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>

#include "dsp/biquad_bank.h"
#include "dsp/butterworth.h"

namespace rt60::filterbank {
namespace {

using std::numbers::pi;

constexpr int butterworth_order = 4;  // Grindlay's. Neighbouring bands then meet in phase.

void amplify(Biquad& section, double gain) {
  section.b0 *= gain;
  section.b1 *= gain;
  section.b2 *= gain;
}

// Two passes lose twice the dB, so one must lose only 1.5 at the edges. Returns the wider band whose filter does that.
Band widened_for_two_passes(Band band, int order, int rate) {
  const double low = std::tan(pi * band.low / rate);
  const double high = std::tan(pi * band.high / rate);
  const double half_width = (high - low) / 2 / std::pow(std::numbers::sqrt2 - 1, 0.5 / order);
  const double middle = std::sqrt(half_width * half_width + low * high);
  band.low = std::atan(middle - half_width) * rate / pi;
  band.high = std::atan(middle + half_width) * rate / pi;
  return band;
}

// Third order meets class 1 and rings least. Towards half the rate the bilinear transform flattens the lower skirt,
// and a higher order makes up for it.
Sections class_1(const Band& band, int rate, bool zero_phase) {
  const double share = band.high / (rate / 2.0);
  const int order = 3 + static_cast<int>(share > 0.25) + static_cast<int>(share > 0.8);
  const Band edges = zero_phase ? widened_for_two_passes(band, order, rate) : band;
  return butterworth::bandpass(order, edges.low, edges.high, rate);
}

// An open-ended band whose skirt reached over several neighbours would cancel one of them, so the narrower they are
// the steeper it is: eighth order beside half an octave. A multiple of 4 keeps it in phase with the next.
int outer_order(const Band& neighbour) {
  const double octaves = neighbour.low > 0 ? std::log2(neighbour.high / neighbour.low) : 1;
  return 4 * static_cast<int>(std::clamp(std::round(1 / octaves), 2.0, 8.0));
}

Sections butterworth_band(const std::vector<Band>& bands, std::size_t index, int rate) {
  const Band& band = bands[index];
  const bool open_above = band.high >= rate / 2.0;
  if (band.low == 0) {
    const Band& above = bands[std::min(index + 1, bands.size() - 1)];
    return open_above ? Sections{Biquad{}} : butterworth::lowpass(outer_order(above), band.high, rate);
  }
  const Band& below = bands[std::max<std::size_t>(index, 1) - 1];
  return open_above ? butterworth::highpass(outer_order(below), band.low, rate)
                    : butterworth::bandpass(butterworth_order, band.low, band.high, rate);
}

// The real part of four equal complex one-pole filters in series, factored as by Slaney: the sections share their
// poles and differ in one real zero.
Sections gammatone(double centre, int rate) {
  const double erb = 24.7 * (1 + 0.00437 * centre);
  const double radius = std::exp(-2 * pi * 1.019 * erb / rate);  // 1.019 makes the fourth order one ERB wide.
  const double angle = 2 * pi * centre / rate;
  constexpr double root = std::numbers::sqrt2;
  Sections sections;
  for (const double tilt : {root + 1, -root - 1, root - 1, 1 - root}) {
    Biquad section{1, -radius * (std::cos(angle) + tilt * std::sin(angle)), 0, -2 * radius * std::cos(angle),
                   radius * radius};
    amplify(section, 1 / std::abs(response({section}, centre, rate)));
    sections.push_back(section);
  }
  return sections;
}

double largest_pole(const Sections& sections) {
  double largest = 0;
  for (const Biquad& section : sections) {
    const std::complex<double> root = std::sqrt(std::complex(section.a1 * section.a1 - 4 * section.a2));
    largest = std::max(largest, std::abs(std::abs(section.a1) + root) / 2);
  }
  return largest;
}

class CausalBank final : public Filter {
 public:
  explicit CausalBank(const std::vector<Sections>& filters) : Filter({.outputs = filters.size()}), bank_(filters) {}

  void process(std::span<const float> in, std::span<float> out) override { bank_.split(in, out); }
  void reset() override { bank_.reset(); }

 private:
  BiquadBank bank_;
};

// The backward pass starts from rest two blocks ahead of the block that it is to give, and has settled by then. It
// takes three steps for each frame that comes in, so that no buffer of a live stream bears the whole of it.
class ZeroPhaseBank final : public Filter {
 public:
  ZeroPhaseBank(const std::vector<Sections>& filters, std::size_t block)
      : Filter({1, filters.size(), (blocks - 1) * block}),
        forwards_(filters),
        backwards_(filters),
        block_(block),
        scratch_(passed * max_frames * filters.size()) {
    blocks_.fill(std::vector<float>(block * filters.size()));
  }

  void process(std::span<const float> in, std::span<float> out) override {
    const std::size_t bands = forwards_.size();
    while (!in.empty()) {
      const std::size_t frames = std::min(in.size(), block_ - filled_);
      forwards_.split(in.first(frames), std::span(blocks_.front()).subspan(filled_ * bands, frames * bands));
      std::copy_n(&blocks_.back()[filled_ * bands], frames * bands, out.begin());
      go_back(passed * filled_, passed * (filled_ + frames));
      in = in.subspan(frames);
      out = out.subspan(frames * bands);
      filled_ += frames;
      if (filled_ == block_) {
        std::rotate(blocks_.begin(), blocks_.end() - 1, blocks_.end());
        backwards_.reset();
        filled_ = 0;
      }
    }
  }

  void reset() override {
    forwards_.reset();
    backwards_.reset();
    for (std::vector<float>& block : blocks_) {
      std::ranges::fill(block, 0.0F);
    }
    filled_ = 0;
  }

 private:
  static constexpr std::size_t passed = 3;
  static constexpr std::size_t blocks = passed + 2;

  // Takes the backward pass from one step to another. The newer blocks are needed again, so it runs on copies of them.
  void go_back(std::size_t step, std::size_t last) {
    const std::size_t bands = forwards_.size();
    while (step < last) {
      const std::size_t age = 1 + step / block_;
      const std::size_t left = block_ - step % block_;
      const std::size_t frames = std::min(last - step, left);
      auto part = std::span(blocks_.at(age)).subspan((left - frames) * bands, frames * bands);
      if (age < passed) {
        part = {scratch_.begin(), std::ranges::copy(part, scratch_.begin()).out};
      }
      backwards_.filter_backwards(part);
      step += frames;
    }
  }

  BiquadBank forwards_;
  BiquadBank backwards_;
  std::size_t block_;
  std::array<std::vector<float>, blocks> blocks_;  // The one being filled, those being passed, and the one given out.
  std::vector<float> scratch_;
  std::size_t filled_ = 0;
};

}  // namespace

std::vector<Sections> band_filters(Type type, const std::vector<Band>& bands, int rate, bool zero_phase) {
  std::vector<Sections> filters;
  for (const Band& band : bands) {
    if (type == Type::gammatone) {
      filters.push_back(gammatone(band.centre, rate));
    } else if (type == Type::octave || type == Type::third_octave) {
      filters.push_back(class_1(band, rate, zero_phase));
    } else {
      // Its polarity is chosen so that it adds to the band below, where they meet, and does not cancel it.
      Sections filter = butterworth_band(bands, filters.size(), rate);
      if (!filters.empty() &&
          (response(filter, band.low, rate) / response(filters.back(), band.low, rate)).real() < 0) {
        amplify(filter.front(), -1);
      }
      filters.push_back(filter);
    }
  }
  return filters;
}

std::size_t ring_frames(const std::vector<Sections>& filters) {
  const Sections& slowest = *std::ranges::max_element(filters, {}, largest_pole);
  // Repeated poles ring for longer than their radius says, so the response is measured, for 25 time constants.
  std::vector<double> energy(static_cast<std::size_t>(25 / (1 - largest_pole(slowest))));
  Cascade cascade(slowest);
  double total = 0;
  for (std::size_t frame = 0; frame < energy.size(); ++frame) {
    total += std::pow(cascade.step(frame == 0 ? 1 : 0), 2);
    energy[frame] = total;
  }
  return std::ranges::lower_bound(energy, total * (1 - 1e-7)) - energy.begin() + 1;
}

Design causal_bank(const std::vector<Sections>& filters) { return design_of<CausalBank>(filters); }

Design zero_phase_bank(const std::vector<Sections>& filters) {
  return design_of<ZeroPhaseBank>(filters, (ring_frames(filters) + 1) / 2);
}

}  // namespace rt60::filterbank
