#pragma once

// Seeded test signals and rooms of known decay. All are mono unless they say otherwise.

#include <cstddef>
#include <span>
#include <vector>

namespace rt60::test {

using Signal = std::vector<float>;

/// White Gaussian noise of the given RMS.
Signal noise(double seconds, int rate, unsigned seed, double rms = 1);
Signal tone(double seconds, int rate, double frequency, double amplitude = 1);

/// A room's response: noise whose energy falls by 60 dB in `rt60` seconds, 1.2 * rt60 long, after a direct sound
/// that has `drr` dB more energy. Its total energy is 1.
Signal room(double rt60, int rate, unsigned seed, double drr = -5);

/// Something like talk: bursts of noise of 0.1 to 0.3 s at changing levels, with pauses of 0.2 to 0.7 s.
Signal bursts(double seconds, int rate, unsigned seed);

/// A 3 ms clap every `period` seconds, the first after half a period.
Signal claps(double seconds, int rate, unsigned seed, double period);

/// An exponential sweep from `low` to `high` Hz, with a second harmonic `distortion` times as strong.
Signal sweep_signal(double seconds, int rate, double low, double high, double distortion = 0);

/// `dry` played through `response`, cut to the length of `dry`.
Signal play(const Signal& dry, const Signal& response);

/// bursts() in a room(), 50 dB above a noise floor.
Signal talk_in_room(double seconds, int rate, double rt60, unsigned seed);

/// a + gain * b, as long as a.
Signal mix(Signal a, const Signal& b, double gain = 1);
Signal scaled(Signal signal, double gain);
Signal joined(Signal first, const Signal& second);
Signal interleave(const std::vector<Signal>& channels);
Signal channel_of(const Signal& interleaved, int index, int channels);
double rms(std::span<const float> signal);
/// 20 log10 of an amplitude ratio.
double decibels(double ratio);

}  // namespace rt60::test
