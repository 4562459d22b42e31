"""Reading instruments on time, one thread per bus."""

from daq.acquisition.buses import Acquisition
from daq.acquisition.station import Sink

__all__ = ["Acquisition", "Sink"]
