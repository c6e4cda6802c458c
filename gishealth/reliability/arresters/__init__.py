"""Where surge arresters should go (Hosseini, Mirzaie and Barforoshi 2014).

`study.read_arrester_study(path)` reads a study folder, and `placements.compare_placements(study)` ranks it.
"""
