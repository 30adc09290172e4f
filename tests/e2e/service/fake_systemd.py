"""Stands in for systemd. A unit's state is the text of the file of its name in this folder."""

from pathlib import Path

import dbus
import dbus.service
from dbus.mainloop.glib import DBusGMainLoop
from gi.repository import GLib

ROOT = "/org/freedesktop/systemd1"


class Systemd(dbus.service.FallbackObject):
    """The manager, and every unit."""

    @dbus.service.method("org.freedesktop.systemd1.Manager", "s", "o")
    def LoadUnit(self, name: str) -> str:
        """Gives the path of any unit, as systemd does."""
        return f"{ROOT}/unit/{name.encode().hex()}"

    @dbus.service.method(dbus.PROPERTIES_IFACE, "ss", "v", path_keyword="path")
    def Get(self, interface: str, name: str, path: str) -> str:
        """Has only the one property."""
        assert (interface, name) == ("org.freedesktop.systemd1.Unit", "ActiveState")
        file = Path(bytes.fromhex(Path(path).name).decode())
        return file.read_text() if file.exists() else "inactive"


DBusGMainLoop(set_as_default=True)
bus = dbus.SystemBus()
systemd = Systemd(bus, ROOT)
bus.request_name("org.freedesktop.systemd1")
GLib.MainLoop().run()
