"""Liberty libraries, as far as mapping needs them: each cell's area, pins and function."""
