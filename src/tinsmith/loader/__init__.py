"""Maps a linked Image into this process, and makes its functions and variables Python's."""
