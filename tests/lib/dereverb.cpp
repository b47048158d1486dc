// The dereverberator, in simulated rooms whose early and late sound are known apart. The networks have stand-ins
// here. What the trained ones do to speech is in tests/command/test_speech.py.

#include <array>

#include "dereverb/dereverberator.h"
#include "dereverb/neural/recurrent_suppressor.h"
#include "support/archives.h"
#include "support/processing.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60;
using namespace rt60::dereverb;
using namespace rt60::test;

namespace {

constexpr int rate = 8000;
constexpr std::array methods{Method::automatic, Method::mask, Method::spectral, Method::wpe, Method::studio};
constexpr std::array classical{Method::mask, Method::spectral, Method::wpe};

Settings with_stand_in(Settings settings) {
  static const neural::Model live{network::Archive(stand_in_dereverberator())};
  static const neural::Model studio{network::Archive(stand_in_studio())};
  settings.model = settings.method == Method::studio ? &studio : &live;
  return settings;
}

Signal dried(const Signal& input, const Settings& settings, int channels = 1, int at_rate = rate) {
  Dereverberator dereverberator({.rate = at_rate, .channels = channels}, with_stand_in(settings));
  return run_aligned(dereverberator, input);
}

/// Sound in a room of 0.7 s, with the source that made it.
struct Scene {
  Signal dry;
  Signal wet;
  int rate;

  explicit Scene(double seconds, unsigned room_seed = 1, double drr = -3, int at_rate = ::rate)
      : dry(bursts(seconds, at_rate, 1)), wet(play(dry, room(0.7, at_rate, room_seed, drr))), rate(at_rate) {}

  /// How many dB louder `output` is than `wet` in the second half: while the source sounds, or from 60 ms into pauses.
  [[nodiscard]] double change(const Signal& output, bool in_pauses) const {
    double before = 0;
    double after = 0;
    std::size_t quiet = 0;
    for (std::size_t n = 0; n < dry.size(); ++n) {
      quiet = dry[n] == 0 ? quiet + 1 : 0;
      if (n > dry.size() / 2 && (in_pauses ? static_cast<double>(quiet) > 0.06 * rate : quiet == 0)) {
        before += wet[n] * wet[n];
        after += output[n] * output[n];
      }
    }
    return decibels(std::sqrt(after / before));
  }

  /// How much the ratio of the source's sound to its tails has risen, in dB.
  [[nodiscard]] double gain(const Signal& output) const { return change(output, false) - change(output, true); }
};

double least_gain(Method method) { return method == Method::wpe ? 1.5 : 5; }

double peak(const Signal& signal) { return std::max(std::ranges::max(signal), -std::ranges::min(signal)); }

/// Biphase marks at 1000 bits a second, as a camera's timecode is made of.
Signal timecode(std::size_t length) {
  const Signal bits = noise(static_cast<double>(length) / rate, rate, 4);
  Signal code(length);
  float level = 0.25F;
  for (std::size_t n = 0; n < length; ++n) {
    level = n % 8 == 0 || (n % 8 == 4 && bits[n] > 0) ? -level : level;
    code[n] = level;
  }
  return code;
}

}  // namespace

TEST_ROWS(tails_fall_and_the_source_stays, classical.size()) {
  const Scene scene(20);
  const Signal output = dried(scene.wet, {.method = classical[row]});
  CHECK(scene.gain(output) > least_gain(classical[row]));
  CHECK_NEAR(scene.change(output, false), -1.5, 1.5);
}

TEST(two_channel_wpe_gains_more_than_one_channel) {
  const Scene left(30, 1);
  const Scene right(30, 2);
  const Signal both = dried(interleave({left.wet, right.wet}), {.method = Method::wpe}, 2);
  CHECK(left.gain(channel_of(both, 0, 2)) > left.gain(dried(left.wet, {.method = Method::wpe})) + 1);
}

TEST(wpe_cancels_an_echo_that_it_can_predict_exactly) {
  const Scene scene(30);
  Signal echoing = scene.dry;
  const std::size_t delay = rate * 96 / 1000;
  for (std::size_t n = delay; n < echoing.size(); ++n) {
    echoing[n] += 0.5F * echoing[n - delay];
  }
  const Signal left = mix(dried(echoing, {.method = Method::wpe}), scene.dry, -1);
  CHECK(change_db(mix(echoing, scene.dry, -1), left, rate, 20, 30) < -15);
}

TEST(a_close_talker_is_spared) {
  const Scene near(20, 1, 15);
  const Scene far(20, 1, -10);
  const Settings settings{.method = Method::spectral, .rt60 = 0.7};
  CHECK_NEAR(near.change(dried(near.wet, settings), false), 0, 0.3);
  CHECK(far.change(dried(far.wet, settings), false) < -0.8);
}

TEST_ROWS(at_amount_zero_the_output_is_the_input, methods.size()) {
  const Scene scene(3);
  CHECK(dried(scene.wet, {.method = methods[row], .amount = 0, .rt60 = 0.7}) == scene.wet);
}

TEST(the_amount_glides) {
  const Signal input = Scene(6).wet;
  Settings settings{.method = Method::spectral, .rt60 = 0.7};
  const Signal removed = mix(dried(input, settings), input, -1);
  settings.amount = 0;
  Dereverberator dereverberator({.rate = rate}, settings);
  Signal output(input.size());
  const std::size_t turn = std::size_t{5} * rate;
  dereverberator.process(std::span(input).first(turn), std::span(output).first(turn));
  dereverberator.set_amount(1);
  dereverberator.process(std::span(input).subspan(turn), std::span(output).subspan(turn));
  CHECK(rms(between(removed, rate, 4.97, 5)) > 1e-4);
  for (std::size_t n = turn - 100; n < turn + 1000; ++n) {
    const double amount = std::clamp((static_cast<double>(n + 1) - turn) / (0.03 * rate), 0.0, 1.0);
    const std::size_t source = n - dereverberator.latency();
    CHECK_NEAR(output[n], input[source] + amount * removed[source], 1e-5);
  }
}

TEST_ROWS(steady_noise_and_a_held_note_are_left_alone, classical.size()) {
  const Signal talk = Scene(10).wet;
  for (const Signal& steady : {noise(14, rate, 2, 0.02), tone(14, rate, 440, 0.1)}) {
    const Signal input = joined(talk, steady);
    CHECK_NEAR(change_db(input, dried(input, {.method = classical[row]}), rate, 19, 24), 0, 0.5);
  }
  const Signal note = joined(talk, tone(1, rate, 440, 0.1));
  CHECK_NEAR(change_db(note, dried(note, {.method = classical[row]}), rate, 10.2, 10.9), 0, 0.5);
}

TEST_ROWS(a_short_nearly_dry_recording_is_not_wiped_out, classical.size()) {
  for (const double seconds : {0.01, 0.3, 2.0}) {
    const Signal input =
        play(joined(noise(seconds / 2, rate, 1, 0.1), bursts(seconds, rate, 1)), room(0.15, rate, 1, 15));
    CHECK(error_db(dried(input, {.method = classical[row]}), input) < -20);
  }
}

TEST_ROWS(it_recovers_from_minutes_of_silence_or_a_constant_and_from_wild_values, 3 * classical.size()) {
  const Settings settings{.method = classical[row / 3]};
  const Scene scene(16);
  const Signal stretch = std::array{Signal(180 * rate), Signal(180 * rate, 0.5F), noise(1, rate, 1, 3e9)}[row % 3];
  Dereverberator dereverberator({.rate = rate}, settings);
  run_aligned(dereverberator, scene.wet);
  CHECK(std::isfinite(rms(run_aligned(dereverberator, stretch))));
  const Signal output = run_aligned(dereverberator, scene.wet);
  CHECK(scene.gain(output) > least_gain(settings.method));
  CHECK_NEAR(scene.change(output, false), -1.5, 1.5);
}

TEST_ROWS(the_stereo_image_stays, methods.size()) {
  const Scene scene(12);
  const Signal input = interleave({scene.wet, scaled(scene.wet, -0.3), Signal(scene.wet.size())});
  const Signal output = dried(input, {.method = methods[row]}, 3);
  CHECK(error_db(channel_of(output, 0, 3), scene.wet) > -30);
  CHECK(error_db(channel_of(output, 1, 3), scaled(channel_of(output, 0, 3), -0.3)) < -60);
  CHECK(rms(channel_of(output, 2, 3)) == 0);
}

TEST_ROWS(the_full_band_passes_within_40_ms_at_any_rate, 4) {
  const int high_rate = std::array{11025, 44100, 96000, 192000}[row];
  const Scene scene(6, 1, -3, high_rate);
  const Signal output = dried(scene.wet, {.method = Method::spectral, .rt60 = 0.7}, 1, high_rate);
  // The scene is white, so a lost octave at the top would cost 3 dB.
  CHECK_NEAR(scene.change(output, false), -1, 1);
  CHECK(scene.gain(output) > 5);
  CHECK(Dereverberator({.rate = high_rate}, with_stand_in({})).latency() <= 0.04 * high_rate);
}

TEST_ROWS(neither_cuts_nor_gain_matter, methods.size()) {
  const Signal input = mix(Scene(6).wet, noise(6, rate, 2, 1e-4));
  const Signal wanted = dried(input, {.method = methods[row]});
  Dereverberator dereverberator({.rate = rate}, with_stand_in({.method = methods[row]}));
  CHECK(run_aligned(dereverberator, input, 7) == wanted);
  CHECK(error_db(scaled(dried(scaled(input, 1.0 / 1024), {.method = methods[row]}), 1024), wanted) < -40);
}

TEST_ROWS(a_channel_without_speech_does_not_change_the_others, 4 * methods.size()) {
  const Settings settings{.method = methods[row / 4]};
  const Scene scene(10);
  const Signal voice = mix(scaled(scene.wet, 0.1), noise(10, rate, 2, 1e-5));
  const Signal other = std::array{timecode(voice.size()), mix(tone(10, rate, 50, 0.5), tone(10, rate, 350, 0.2)),
                                  noise(10, rate, 3, 0.05), Signal(voice.size())}[row % 4];
  const Signal both = dried(interleave({other, voice}), settings, 2);
  const Signal alone = dried(voice, settings);
  const Signal beside = channel_of(both, 1, 2);
  CHECK_NEAR(scene.gain(beside), scene.gain(alone), 1);
  // What differs is far less than what was taken out.
  CHECK(change_db(mix(alone, voice, -1), mix(beside, alone, -1), rate, 6, 10) < -10);
  CHECK(std::ranges::equal(between(channel_of(both, 0, 2), rate, 3, 9.9), between(other, rate, 3, 9.9)));
}

TEST(a_channel_is_taken_back_when_its_talker_starts) {
  const Scene scene(16, 2);
  Signal late = scene.wet;
  std::fill_n(late.begin(), 5 * rate, 0.0F);
  late = mix(late, noise(16, rate, 2, 1e-4));
  const Signal input = interleave({Scene(16).wet, late});
  const Settings settings{.method = Method::wpe, .denoise = 1};
  const Signal both = dried(input, settings, 2);
  const Signal output = channel_of(both, 1, 2);
  CHECK_NEAR(change_db(late, output, rate, 3, 4.9), -24, 0.1);
  CHECK(change_db(late, output, rate, 5, 6) > -2);
  CHECK(scene.gain(output) > least_gain(Method::wpe));
  Dereverberator dereverberator({.rate = rate, .channels = 2}, settings);
  CHECK(run_aligned(dereverberator, input, 7) == both);
}

TEST_ROWS(denoise_turns_hiss_down_by_degrees_over_the_whole_band, classical.size()) {
  constexpr int full_rate = 48000;
  const Signal talk = joined(Scene(3, 1, 3, full_rate).wet, Signal(3 * full_rate));
  const Signal input = mix(talk, noise(6, full_rate, 2, rms(talk) / 20));
  const auto output = [&](double denoise) {
    return dried(input, {.method = classical[row], .denoise = denoise}, 1, full_rate);
  };
  const auto fall = [&](const Signal& after) { return -change_db(input, after, full_rate, 4.5, 5.9); };
  // Two thirds of white noise lie above 8 kHz.
  const Signal full = output(1);
  CHECK(fall(full) > 18);
  CHECK_NEAR(fall(output(0.5)) / fall(full), 0.55, 0.15);
  CHECK(change_db(input, full, full_rate, 1, 3) > -3);
}

TEST_ROWS(denoise_can_change_while_audio_flows, classical.size()) {
  const Signal input = noise(9, rate, 1, 0.01);
  Dereverberator dereverberator({.rate = rate}, {.method = classical[row]});
  Signal output(input.size());
  for (std::size_t part = 0, size = input.size() / 3; part < 3; ++part) {
    dereverberator.set_denoise(part == 1 ? 1 : 0);
    dereverberator.process(std::span(input).subspan(part * size, size), std::span(output).subspan(part * size, size));
  }
  CHECK_NEAR(change_db(input, output, rate, 2, 3), 0, 1);
  CHECK(change_db(input, output, rate, 3.3, 6) < -15);
  CHECK_NEAR(change_db(input, output, rate, 6.3, 9), 0, 1);
}

TEST(the_network_follows_denoise_while_audio_flows) {
  const Signal input = Scene(6).wet;
  Dereverberator dereverberator({.rate = rate}, with_stand_in({}));
  Signal output(input.size());
  const std::size_t half = input.size() / 2;
  dereverberator.process(std::span(input).first(half), std::span(output).first(half));
  dereverberator.set_denoise(1);
  dereverberator.process(std::span(input).subspan(half), std::span(output).subspan(half));
  output.erase(output.begin(), output.begin() + static_cast<std::ptrdiff_t>(dereverberator.latency()));
  const Signal before = dried(input, {});
  const Signal after = dried(input, {.denoise = 1});
  CHECK(error_db(after, before) > -20);
  CHECK(std::ranges::equal(between(output, rate, 0, 2.9), between(before, rate, 0, 2.9)));
  CHECK(std::ranges::equal(between(output, rate, 3.1, 5.9), between(after, rate, 3.1, 5.9)));
}

TEST(kept_loudness_makes_up_for_any_loss_with_a_gain_that_stands_still) {
  constexpr std::size_t latency = 256;
  const Signal input = mix(joined(scaled(Scene(14).wet, 0.1), Signal(10 * rate)), noise(24, rate, 2, 1e-4));
  Signal quieter = joined(Signal(latency), scaled(input, 0.5));
  quieter.resize(input.size());
  Signal output = quieter;
  LoudnessKeeper keeper({.rate = rate}, latency);
  keeper.set_enabled(true);
  keeper.process(input, output);
  for (int second = 4; second < 24; ++second) {
    CHECK_NEAR(change_db(quieter, output, rate, second, second + 1), decibels(2), 0.15);
  }
  keeper.set_enabled(false);
  output = quieter;
  keeper.process(input, output);
  CHECK(change_db(quieter, output, rate, 0.032, 0.04) > 3);
  CHECK(std::ranges::equal(between(output, rate, 2, 24), between(quieter, rate, 2, 24)));
}

TEST_ROWS(kept_loudness_restores_the_level_and_never_clips, methods.size()) {
  const Signal wet = Scene(16, 1, -10).wet;
  const Settings settings{.method = methods[row], .keep_loudness = true};
  const Signal quiet = scaled(wet, 0.1 / peak(wet));
  CHECK_NEAR(change_db(quiet, dried(quiet, settings), rate, 8, 16), 0, 0.4);
  const Signal hot = scaled(wet, 1 / peak(wet));
  const Signal output = dried(hot, settings);
  CHECK(peak(output) <= 1);
  Dereverberator dereverberator({.rate = rate}, with_stand_in(settings));
  CHECK(run_aligned(dereverberator, hot, 7) == output);
  CHECK(dried(hot, {.method = methods[row], .amount = 0, .denoise = 1, .keep_loudness = true}) == hot);
}

TEST(kept_loudness_does_not_bring_the_noise_back) {
  const Signal input = noise(10, rate, 1, 0.01);
  Settings settings{.method = Method::spectral, .denoise = 0.3};
  const Signal without = dried(input, settings);
  settings.keep_loudness = true;
  CHECK_NEAR(change_db(without, dried(input, settings), rate, 5, 9.9), 0, 0.01);
}

TEST(wpe_takes_eight_channels_and_the_networks_leave_more_to_spectral) {
  std::vector<Signal> channels;
  for (unsigned seed = 1; seed <= 9; ++seed) {
    channels.push_back(Scene(8, seed).wet);
  }
  const Scene first(8);
  for (const Method method : {Method::automatic, Method::studio}) {
    CHECK(first.gain(channel_of(dried(interleave(channels), {.method = method}, 9), 0, 9)) > 5);
  }
  CHECK_THROWS(dried({}, {.method = Method::wpe}, 9), "at most 8 channels");
  channels.pop_back();
  CHECK(first.gain(channel_of(dried(interleave(channels), {.method = Method::wpe}, 8), 0, 8)) > 1);
}

TEST(looking_ahead_takes_48_ms_more_and_the_studio_network_two_seconds) {
  const auto seconds = [](const Settings& settings) {
    return static_cast<double>(Dereverberator({.rate = rate}, settings).latency()) / rate;
  };
  CHECK_NEAR(seconds({}), 0.032, 0.001);
  CHECK_NEAR(seconds({.look_ahead = true}), 0.080, 0.001);
  CHECK_NEAR(seconds({.method = Method::studio}), 2.064, 0.001);
}

TEST(wrong_input_and_settings_are_refused) {
  CHECK_THROWS(Dereverberator({.rate = rate, .band_centres = {1000}}, {}), "plain audio");
  CHECK_THROWS(Dereverberator({.rate = rate}, {.amount = 2}), "amount");
  CHECK_THROWS(Dereverberator({.rate = rate}, {.denoise = std::nan("")}), "noise");
}
