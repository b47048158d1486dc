#include "filterbank/convolution.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/simd.h"
#include "dsp/fft.h"

namespace rt60::filterbank {
namespace {

// More partitions shorten the latency, and cost a multiplication a sample each.
constexpr std::size_t most_partitions = 12;
constexpr std::size_t shortest_block = 64;

// Spectra are stored as all real parts, then all imaginary ones, so that their products vectorise.
void store_spectrum(RealFft& fft, float* to) {
  const auto spectrum = fft.spectrum();
  for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
    to[bin] = spectrum[bin].real();
    to[padded(spectrum.size()) + bin] = spectrum[bin].imag();
  }
}

RT60_VECTOR_CLONES void multiply_add(const float* a, const float* b, float* total, std::size_t bins) noexcept {
  for (std::size_t re = 0, im = bins; re < bins; re += lanes, im += lanes) {
    const Lanes real = load(total + re) + load(a + re) * load(b + re) - load(a + im) * load(b + im);
    const Lanes imaginary = load(total + im) + load(a + re) * load(b + im) + load(a + im) * load(b + re);
    store(total + re, real);
    store(total + im, imaginary);
  }
}

// The spectrum of each block of each kernel.
struct Partitions {
  explicit Partitions(const std::vector<std::vector<float>>& kernels)
      : outputs(kernels.size()),
        block(std::max(std::bit_ceil(kernels.front().size() / most_partitions + 1), shortest_block)),
        count((kernels.front().size() + block - 1) / block),
        stride(2 * padded(block + 1)),
        spectra(outputs * count * stride) {
    RealFft fft(2 * block);
    for (std::size_t index = 0; index < outputs * count; ++index) {
      const auto taps = std::span(kernels[index / count]).subspan(index % count * block);
      std::ranges::fill(fft.samples(), 0.0F);
      std::ranges::transform(taps.first(std::min(block, taps.size())), fft.samples().begin(),
                             [&](float tap) { return tap / static_cast<float>(fft.size()); });
      fft.forward();
      store_spectrum(fft, &spectra[index * stride]);
    }
  }

  std::size_t outputs;
  std::size_t block;
  std::size_t count;
  std::size_t stride;
  std::vector<float> spectra;
};

class Convolution final : public Filter {
 public:
  Convolution(std::shared_ptr<const Partitions> kernels, std::size_t origin)
      : Filter({1, kernels->outputs, origin + kernels->block}),
        kernels_(std::move(kernels)),
        fft_(2 * kernels_->block),
        input_(2 * kernels_->block),
        history_(kernels_->count * kernels_->stride),
        total_(kernels_->stride),
        output_(kernels_->block * kernels_->outputs) {}

  void process(std::span<const float> in, std::span<float> out) override {
    const std::size_t block = kernels_->block;
    const std::size_t outputs = kernels_->outputs;
    for (std::size_t done = 0; done < in.size();) {
      const std::size_t frames = std::min(in.size() - done, block - filled_);
      std::copy_n(&in[done], frames, &input_[block + filled_]);
      std::copy_n(&output_[filled_ * outputs], frames * outputs, &out[done * outputs]);
      done += frames;
      filled_ += frames;
      if (filled_ == block) {
        convolve_block();
      }
    }
  }

  void reset() override {
    std::ranges::fill(input_, 0.0F);
    std::ranges::fill(history_, 0.0F);
    std::ranges::fill(output_, 0.0F);
    filled_ = 0;
  }

 private:
  // Overlap-save.
  void convolve_block() {
    const auto& [outputs, block, count, stride, spectra] = *kernels_;
    std::ranges::copy(input_, fft_.samples().begin());
    std::copy_n(&input_[block], block, input_.begin());
    filled_ = 0;
    fft_.forward();
    newest_ = (newest_ + count - 1) % count;
    store_spectrum(fft_, &history_[newest_ * stride]);

    for (std::size_t output = 0; output < outputs; ++output) {
      std::ranges::fill(total_, 0.0F);
      for (std::size_t age = 0; age < count; ++age) {
        multiply_add(&history_[(newest_ + age) % count * stride], &spectra[(output * count + age) * stride],
                     total_.data(), stride / 2);
      }
      const auto spectrum = fft_.spectrum();
      for (std::size_t bin = 0; bin <= block; ++bin) {
        spectrum[bin] = {total_[bin], total_[stride / 2 + bin]};
      }
      fft_.inverse();
      const auto result = fft_.samples().subspan(block);
      for (std::size_t frame = 0; frame < block; ++frame) {
        output_[frame * outputs + output] = result[frame];
      }
    }
  }

  std::shared_ptr<const Partitions> kernels_;
  RealFft fft_;
  std::vector<float> input_;    // The last block, then the one being filled.
  std::vector<float> history_;  // A ring of past input spectra.
  std::vector<float> total_;
  std::vector<float> output_;
  std::size_t filled_ = 0;
  std::size_t newest_ = 0;
};

}  // namespace

Design convolution(const std::vector<std::vector<float>>& kernels, std::size_t origin) {
  return design_of<Convolution>(std::make_shared<const Partitions>(kernels), origin);
}

}  // namespace rt60::filterbank
