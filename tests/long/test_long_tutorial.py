"""The tutorial at its full length."""
import h5py
import tutorial


def test_only_the_narrow_well_crystallises_and_only_at_the_middle_temperature(quench):
    tutorial.follow(quench, quench.root / "docs/tutorial.md", is_shortened=False)
    with h5py.File(quench.folder / "first.h5") as file:
        is_crystal = file["map_ordered_fraction"][...] > 0.5
    assert is_crystal.tolist() == [[False, True, False], [False, False, False]]
