"""Linkwork, a robot-arm simulator. The engine runs in a child process, under Node.

Units are SI, with radians. Z is up, and quaternions are [x, y, z, w]. docs/python.md is the manual.
"""

from .controllers import Controller, step_response
from .errors import EngineError, LinkworkError
from .recording import Playback, Recording, open_recording
from .results import CameraImage, Contact, IkResult, LidarScan, Plan, Pose, Record, Trajectory, Verification, Wrench
from .robot import Robot
from .simulation import Simulation
from .viewer import Viewer

__version__ = "0.1.0"

__all__ = [
    "CameraImage",
    "Contact",
    "Controller",
    "EngineError",
    "IkResult",
    "LidarScan",
    "LinkworkError",
    "Plan",
    "Playback",
    "Pose",
    "Record",
    "Recording",
    "Robot",
    "Simulation",
    "Trajectory",
    "Verification",
    "Viewer",
    "Wrench",
    "open_recording",
    "step_response",
]
