"""The fits that are stored with the estimator's weights find what was put into their data."""

import pytest
import torch

from lab.train.estimator import calibration


@pytest.fixture(autouse=True)
def _seed():
    torch.manual_seed(1)


def test_an_interval_comes_to_hold_nine_truths_in_ten_whether_it_is_narrow_or_wide():
    own = torch.empty(4000).uniform_(0.02, 0.4)
    misses = torch.randn(len(own)) * torch.hypot(torch.tensor(0.15), 1.4 * own) / 1.645
    factor, floor = calibration.fit_interval(misses, own[:, None].repeat(1, 2))
    assert (factor, floor) == (pytest.approx(1.4, abs=0.15), pytest.approx(0.15, abs=0.03))


def test_estimates_that_read_long_by_a_share_of_their_doubt_are_found_out():
    own = torch.empty(4000).uniform_(0.02, 0.4)
    misses = own * (torch.randn(len(own)) / 1.645 - 0.2)
    assert calibration.fit_bias(misses, own[:, None].repeat(1, 2)) == pytest.approx(0.1, abs=0.02)


def test_answers_are_given_as_long_as_two_in_three_are_right():
    widths = torch.empty(20000).uniform_(0, 3)
    assert calibration.fit_widest(widths, torch.rand(len(widths)) > widths / 3) == pytest.approx(1, abs=0.15)
    assert calibration.fit_widest(widths, widths >= 0) is None


def test_the_threshold_of_speech_counts_it_rightly():
    logits = [torch.randn(400) for _ in range(10)]
    assert calibration.fit_least_speech(logits, [(x > -0.7).float() for x in logits]) == pytest.approx(-0.7)
