#!/bin/sh
# Covers the whole glass with an alarm. It expires unless this is run again in time, so a
# watcher that dies cannot leave it there.
#
#   alarm.sh "Door 12 is open" [30s]
set -eu

lcdfb surface set alarm priority=100 expire=1min
lcdfb widget set alarm sign icon value=warning
lcdfb widget set alarm cause label overflow=fit align=center value="$1"
lcdfb surface set alarm expire="${2:-30s}"
