import pytest

from hbvsym import InputError, plot_trajectory


def test_one_path_is_a_line_and_two_are_a_band():
    line, band = plot_trajectory([0.1, 0.2]).axes[0], plot_trajectory([0.1, 0.2], [0.1, 0.4]).axes[0]
    assert (len(line.lines), len(line.collections), len(band.collections)) == (1, 0, 1)
    assert [edge.get_ydata().tolist() for edge in band.lines] == [[0.1, 0.2], [0.1, 0.4]]


@pytest.mark.parametrize("paths", [([],), ([[0.1, 0.2]],), ([0.1, 0.2], [0.3]), ([0.1, None],)])
def test_anything_but_one_prevalence_for_each_round_is_refused(paths):
    with pytest.raises(InputError, match="each round"):
        plot_trajectory(*paths)


def test_a_band_that_is_upside_down_is_refused():
    with pytest.raises(InputError, match="lower edge first"):
        plot_trajectory(prevalences=[0.1, 0.4], upper=[0.1, 0.2])
