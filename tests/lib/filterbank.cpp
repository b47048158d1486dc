#include "filterbank/filterbank.h"

#include <algorithm>
#include <array>
#include <complex>
#include <numbers>

#include "dsp/butterworth.h"
#include "dsp/remez.h"
#include "filterbank/layout.h"
#include "filterbank/recursive.h"
#include "filterbank/warped.h"
#include "support/processing.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::filterbank;
using namespace rt60::test;
using std::numbers::pi;

namespace {

constexpr std::array rates{8000, 11025, 16000, 22050, 44100, 48000, 96000, 192000};

std::vector<Signal> split(const Settings& settings, int rate, const Signal& in) {
  const auto splitter = make_splitter({rate}, settings);
  const Signal out = run_aligned(*splitter, in);
  std::vector<Signal> bands(splitter->output_format().channels);
  for (int band = 0; band < std::ssize(bands); ++band) {
    bands[band] = channel_of(out, band, static_cast<int>(bands.size()));
  }
  return bands;
}

Signal round_trip(const Format& format, const Settings& settings, const Signal& in) {
  const auto splitter = make_splitter(format, settings);
  return run_aligned(*make_merger(splitter->output_format()), run_aligned(*splitter, in));
}

Signal impulse(std::size_t frames, std::size_t at = 0) {
  Signal signal(frames);
  signal[at] = 1;
  return signal;
}

double gain_db(const Signal& response, double frequency, int rate) {
  std::complex<double> total;
  const std::complex<double> turn = std::polar(1.0, 2 * pi * frequency / rate);
  for (const double sample : response) {
    total = total * turn + sample;
  }
  return decibels(std::abs(total));
}

double above_error_db(const Signal& wanted, const Signal& got) {
  CHECK(got.size() == wanted.size());
  return decibels(rms(wanted) / rms(mix(got, wanted, -1)));
}

// Noise with the long-term spectrum of speech, whose weight lies in the narrow bands that are hardest to rejoin.
Signal speech_shaped(double seconds, int rate, unsigned seed) {
  Signal signal = noise(seconds, rate, seed);
  Cascade(butterworth::bandpass(1, 100, 600, rate)).process(signal);
  return signal;
}

}  // namespace

// The limits are those of IEC 61260:1995, table 1, which lie inside the 2014 edition's.
TEST_ROWS(octaves_and_thirds_meet_class_1, 4 * rates.size()) {
  struct Limit {
    double octaves, least, most;
  };
  constexpr std::array<Limit, 9> mask{{{0, -0.3, 0.3},
                                       {0.125, -0.3, 0.4},
                                       {0.25, -0.3, 0.6},
                                       {0.375, -0.3, 1.3},
                                       {0.5, 2, 5},
                                       {1, 17.5, 999},
                                       {2, 42, 999},
                                       {3, 61, 999},
                                       {4, 70, 999}}};
  const int rate = rates.at(row / 4);
  const int passes = 1 + row / 2 % 2;
  const double fraction = row % 2 == 0 ? 1 : 3;
  const Settings settings{.type = fraction == 1 ? Type::octave : Type::third_octave, .max_frequency = 96000};
  const auto bands = layout(settings, rate);
  const auto filters = band_filters(settings.type, bands, rate, passes == 2);
  const double g = std::pow(10, 0.3);
  for (std::size_t band = 0; band < bands.size(); ++band) {
    const double exact = std::pow(10, std::round(10 * std::log10(bands[band].centre)) / 10);
    for (const Limit& limit : mask) {
      const double ratio =
          1 + (std::pow(g, 0.5 / fraction) - 1) / (std::sqrt(g) - 1) * (std::pow(g, limit.octaves) - 1);
      for (const double frequency : {exact / ratio, exact * ratio}) {
        const double loss = -passes * decibels(std::abs(response(filters[band], frequency, rate)));
        ck_assert_msg(frequency >= rate / 2.0 || (loss >= limit.least && loss <= limit.most),
                      "band %g loses %g dB at %g Hz", exact, loss, frequency);
      }
    }
  }
}

TEST(the_narrowest_third_runs_as_designed_at_the_highest_rate) {
  const Signal band = split({.type = Type::third_octave, .bands = 1}, 192000, impulse(400000))[0];
  CHECK_NEAR(gain_db(band, 25.119, 192000), 0, 0.01);
  CHECK_NEAR(gain_db(band, 28.184, 192000), -3.01, 0.02);
}

TEST(a_zero_phase_octave_is_3_db_down_at_its_edges) {
  const Settings settings{.type = Type::octave, .bands = 1, .min_frequency = 1000, .zero_phase = true};
  const Signal band = split(settings, 16000, impulse(4000, 2000))[0];
  CHECK_NEAR(gain_db(band, 707.95, 16000), -3.01, 0.02);
  CHECK_NEAR(gain_db(band, 1000, 16000), 0, 0.01);
  CHECK_NEAR(gain_db(band, 1412.54, 16000), -3.01, 0.02);
}

TEST(bands_above_half_the_rate_are_left_out) {
  CHECK(split_format({8000}, {.type = Type::octave}).band_centres ==
        std::vector<double>{63, 125, 250, 500, 1000, 2000});
  CHECK(split_format({48000}, {.type = Type::third_octave}).bands() == 30);
  const auto all = split_format({192000}, {}).band_centres;
  for (const int rate : rates) {
    const Format stereo = split_format({rate, 2}, {});
    CHECK(stereo.channels < 64 && stereo.band_centres.back() < rate / 2.0);
    CHECK(std::equal(stereo.band_centres.begin(), stereo.band_centres.end(), all.begin()));
  }
}

TEST(the_number_of_bands_and_the_range_are_obeyed) {
  const auto centres = [](Type type) { return split_format({16000}, {type, 3, 500, 2000}).band_centres; };
  CHECK(centres(Type::octave) == std::vector<double>{500, 1000, 2000});
  CHECK(centres(Type::fir) == std::vector<double>{500, 1000, 2000});
  CHECK(centres(Type::butterworth_linear) == std::vector<double>{500, 1250, 2000});
  const auto warped = split_format({16000}, {Type::warped_dct, 0, 500, 2000}).band_centres;
  CHECK(warped.front() >= 500 && warped.front() < 600 && warped.back() <= 2000 && warped.back() > 1800);
}

// Against Zwicker's critical bands and Glasberg and Moore's ERB number. One allpass fits the ERB scale less well,
// whatever its coefficient.
TEST_ROWS(warped_centres_are_evenly_spaced_on_their_scale, 6) {
  constexpr std::array<double, 27> edges{0,    100,  200,  300,  400,  510,   630,   770,   920,
                                         1080, 1270, 1480, 1720, 2000, 2320,  2700,  3150,  3700,
                                         4400, 5300, 6400, 7700, 9500, 12000, 15500, 20500, 27000};
  const int rate = std::array{8000, 16000, 48000}.at(row / 2);
  const Warp warp = row % 2 == 0 ? Warp::bark : Warp::erb;
  const auto scale = [&](double hertz) {
    const auto below = std::ranges::upper_bound(edges, hertz) - edges.begin() - 1;
    const double bark =
        static_cast<double>(below) + (hertz - edges.at(below)) / (edges.at(below + 1) - edges.at(below));
    return warp == Warp::bark ? bark : 21.4 * std::log10(1 + 0.00437 * hertz);
  };
  const double whole = scale(rate / 2.0);
  const auto centres = split_format({rate}, {.type = Type::warped_dct, .warp = warp}).band_centres;
  for (int band = 0; band < 31; ++band) {
    CHECK_NEAR(scale(centres.at(band)) / whole, (band + 0.5) / 31, warp == Warp::bark ? 0.045 : 0.115);
  }
}

TEST_ROWS(every_band_passes_its_centre_and_stops_distant_ones, type_names.size()) {
  const Settings settings{.type = static_cast<Type>(row)};
  const auto centres = split_format({16000}, settings).band_centres;
  const auto bands = split(settings, 16000, impulse(16000, 3000));
  for (std::size_t band = 1; band + 1 < bands.size(); ++band) {
    CHECK_NEAR(gain_db(bands[band], centres[band], 16000), 0, settings.type == Type::complementary ? 1.5 : 0.2);
    for (std::size_t other = 0; other < bands.size(); ++other) {
      if (other + 5 < band || other > band + 5) {
        CHECK(gain_db(bands[band], centres[other], 16000) < -45);
      }
    }
  }
}

// Löllmann and Vary's equations 1, 3 and 5, a tap at a time.
TEST_ROWS(the_polyphase_network_equals_direct_filtering, 4) {
  const bool dct = row < 2;
  const double alpha = row % 2 == 0 ? 0.776 : 0;
  const int count = 7;
  const Settings settings{dct ? Type::warped_dct : Type::warped_dft, count, 0, 0, Warp::custom, alpha};
  const Signal in = noise(0.02, 48000, 1);
  const auto bands = split(settings, 48000, in);
  const auto prototype = warped_prototype(settings);
  const double middle = (static_cast<double>(prototype.size()) - 1) / 2;
  for (int i = 0; i < count; ++i) {
    Signal direct(in.size());
    Signal delayed = in;
    for (int n = 0; n < std::ssize(prototype); ++n) {
      const double modulation =
          dct ? 2 * std::cos(pi / count * (i + 0.5) * (n - middle) + std::pow(-1, i) * pi / 4)
              : (i % (count - 1) == 0 ? 1 : 2) * std::polar(1.0, 2 * pi / (2 * count - 2) * i * n).real();
      direct = mix(direct, delayed, prototype[n] * modulation);
      Cascade({{-alpha, 1, 0, -alpha, 0}}).process(delayed);
    }
    CHECK(above_error_db(direct, bands[i]) > 90);
  }
}

TEST(a_gammatone_band_has_the_gammatone_response) {
  const Signal band = split({Type::gammatone, 1, 1000, 1000}, 48000, impulse(2000))[0];
  Signal wanted(band.size());
  for (std::size_t n = 0; n < wanted.size(); ++n) {
    const double t = static_cast<double>(n) / 48000;
    const double rise = std::pow(t + 2.0 / 48000, 3);  // The sampled filter's envelope is two samples ahead.
    wanted[n] = static_cast<float>(rise * std::exp(-2 * pi * 1.019 * 132.6 * t) * std::cos(2 * pi * 1000 * t));
  }
  CHECK(above_error_db(scaled(wanted, rms(band) / rms(wanted)), band) > 50);
}

// By the alternation theorem, the best filter of 2 n + 1 taps reaches its peak error n + 2 times.
TEST_ROWS(the_exchange_finds_the_equiripple_filter, 2) {
  const std::size_t half = row == 0 ? 20 : 230;
  const double stop = 0.2 + 1.8 / half;
  const auto taps = equiripple_lowpass(half, 0.2, stop);
  std::vector<double> errors;
  for (int step = 0; step <= 10000; ++step) {
    errors.push_back(symmetric_gain(taps, 0.2 * step / 10000) - 1);
  }
  for (int step = 0; step <= 10000; ++step) {
    errors.push_back(symmetric_gain(taps, std::lerp(stop, 0.5, step / 10000.0)));
  }
  const double peak = std::max(std::ranges::max(errors), -std::ranges::min(errors));
  std::size_t alternations = 0;
  double last = 0;
  for (const double error : errors) {
    if (std::abs(error) > 0.9 * peak && error * last <= 0) {
      ++alternations;
      last = error;
    }
  }
  CHECK(alternations >= half + 2 && peak < 1e-3);
}

TEST_ROWS(streaming_zero_phase_equals_two_passes_over_the_whole, 3) {
  const Settings settings{.type = std::array{Type::third_octave, Type::butterworth, Type::gammatone}.at(row),
                          .min_frequency = 100,
                          .zero_phase = true};
  const Signal in = noise(1, 8000, 2);
  const auto bands = split(settings, 8000, in);
  const auto filters = band_filters(settings.type, layout(settings, 8000), 8000, true);
  for (std::size_t band = 0; band < bands.size(); ++band) {
    Signal whole = joined(in, Signal(8000));
    for (int pass = 0; pass < 2; ++pass) {
      Cascade(filters[band]).process(whole);
      std::ranges::reverse(whole);
    }
    whole.resize(in.size());
    CHECK(above_error_db(whole, bands[band]) > 65);
  }
}

TEST_ROWS(the_default_bank_merges_to_its_input_from_first_frame_to_last, rates.size()) {
  const int rate = rates.at(row);
  const Signal in = interleave({speech_shaped(0.3, rate, 1), noise(0.3, rate, 2, 0.01)});
  const Signal out = round_trip({rate, 2}, {}, in);
  for (int channel = 0; channel < 2; ++channel) {
    CHECK(above_error_db(channel_of(in, channel, 2), channel_of(out, channel, 2)) > 48);
  }
}

TEST(the_default_bands_are_aligned_in_time) {
  for (const Smear& smear : smear_of(split_format({16000}, {}))) {
    CHECK_NEAR(smear.delay, 0, 0.002);
  }
}

TEST_ROWS(every_bank_with_an_inverse_merges_to_its_input, 3 * 11) {
  const std::array<Settings, 11> banks{{{Type::warped_dct},
                                        {Type::warped_dft},
                                        {.type = Type::warped_dct, .bands = 8, .warp = Warp::erb},
                                        {.type = Type::warped_dft, .bands = 2, .warp = Warp::none},
                                        {Type::butterworth},
                                        {Type::butterworth, 40},
                                        {Type::butterworth_linear},
                                        {.type = Type::butterworth, .zero_phase = true},
                                        {.type = Type::butterworth_linear, .zero_phase = true},
                                        {Type::fir},
                                        {Type::complementary, 31, 200, 6000}}};
  const int rate = std::array{8000, 22050, 48000}.at(row % 3);
  const Signal pause(rate / 3);  // A bank rings past the ends of a stream, where its output is cut.
  const Signal in = joined(joined(pause, mix(speech_shaped(0.3, rate, 3), noise(0.3, rate, 4), 0.05)), pause);
  const double figure = above_error_db(in, round_trip({rate}, banks.at(row / 3), in));
  ck_assert_msg(figure > 45, "%g dB", figure);
}

TEST_ROWS(a_limited_range_merges_to_that_range, 3) {
  const Settings settings{std::array{Type::butterworth, Type::warped_dct, Type::fir}.at(row), 0, 500, 2000};
  const Signal out = round_trip({16000}, settings, impulse(8000, 4000));
  CHECK_NEAR(gain_db(out, 1000, 16000), 0, 0.1);
  CHECK(gain_db(out, 150, 16000) < -40 && gain_db(out, 5000, 16000) < -40);
}

TEST_ROWS(buffer_size_and_past_audio_do_not_matter, 2 * type_names.size()) {
  const auto splitter =
      make_splitter({8000, 2}, {.type = static_cast<Type>(row / 2), .min_frequency = 200, .zero_phase = row % 2 == 1});
  const Signal in = noise(0.5, 8000, 5);
  const Signal first = run_aligned(*splitter, in, 3000);
  Signal ignored(first.size());
  splitter->process(in, ignored);
  splitter->reset();
  CHECK(run_aligned(*splitter, in, 7) == first);
}

TEST(a_description_is_read_back_exactly) {
  const Origin origin{{Type::warped_dft, 12, 100.0 / 3, 7000, Warp::custom, -0.1, true}, 44100};
  const std::string text = describe(origin);
  CHECK(parse_origin(text) == origin);
  for (std::size_t length = 0; length < text.size(); ++length) {
    CHECK_THROWS((void)parse_origin(text.substr(0, length)), "not understood");
  }
  CHECK_THROWS((void)parse_origin("version=2" + text.substr(9)), "version is not");
}

TEST(what_cannot_work_is_refused_with_its_cause) {
  const auto splitting = [](const Format& format, const Settings& settings) { (void)make_splitter(format, settings); };
  CHECK_THROWS(splitting({8000}, {.min_frequency = 5000}), "No band");
  CHECK_THROWS(splitting({8000}, {.min_frequency = 500, .max_frequency = 400}), "above max-frequency");
  CHECK_THROWS(splitting({8000}, {.min_frequency = 1}), "between 10");
  CHECK_THROWS(splitting({8000}, {Type::butterworth, 100, 100, 110}), "2 Hz");
  CHECK_THROWS(splitting({8000}, {Type::warped_dft, 1}), "at least 2");
  CHECK_THROWS(splitting({8000}, {.warp_coefficient = 0.5}), "warp=custom");
  CHECK_THROWS(splitting({192000, 32}, {.type = Type::third_octave, .zero_phase = true}), "256 MB");
  CHECK_THROWS(splitting(split_format({8000}, {}), {}), "plain audio");

  const auto merging = [](const Format& format) { (void)make_merger(format); };
  CHECK_THROWS(merging({8000}), "rt60filterbank");
  CHECK_THROWS(merging(split_format({8000}, {Type::octave})), "merged: complementary, warped-dct");
  CHECK_THROWS(merging({8000, 2, {500, 1000}}), "is missing");
  Format changed = split_format({8000}, {});
  changed.band_centres[0] = 50;
  CHECK_THROWS(merging(changed), "different bands");
  changed.rate = 16000;
  CHECK_THROWS(merging(changed), "resampled");
}
