"""Times SciPy from a Matrix Market file to CSR."""

from time import perf_counter

from scipy.io import mmread

from protocol import peak_bytes, task, tell

before, start = peak_bytes(), perf_counter()
mmread(task["path"]).tocsr()
tell(seconds=perf_counter() - start, peakBytes=peak_bytes() - before)
