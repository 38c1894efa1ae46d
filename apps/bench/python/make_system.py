"""Writes one system of the corpus to a folder, as K.npz (CSR), b.npy and multipliers.npy (indices from 0)."""

from pathlib import Path

import numpy as np
from scipy.sparse import save_npz

from corpus import make_system
from protocol import task, tell

try:
    K, b, multipliers = make_system(task["problem"], task["size"], task["seed"])
except ImportError as error:
    tell(error=f"it needs DOLFINx 0.5 and Gmsh ({error})")
else:
    folder = Path(task["folder"])
    save_npz(folder / "K.npz", K, compressed=False)
    np.save(folder / "b.npy", b)
    np.save(folder / "multipliers.npy", multipliers)
    tell(written=True)
