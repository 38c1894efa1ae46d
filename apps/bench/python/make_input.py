"""Makes the input of the peers that refine, ahead of a timed run."""

from protocol import task, tell
from regularised import load_regularised
from system import System

load_regularised(System(task["folder"]))
tell(written=True)
