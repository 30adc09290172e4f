#!/bin/sh
# A reading for a 160x80 panel, as a cron job would show it. If the job stops, the reading expires
# after a quarter of an hour. Each run adds a sample to the chart.
#
#   weather.sh TEMPERATURE HUMIDITY
set -eu

widget() { lcdfb widget set weather "$@"; }

lcdfb surface set weather expire=15min
widget title label x=0 y=0 height=13 font=6x10 invert=yes value=Greenhouse
widget time clock x=-33 y=0 width=30 height=13 font=6x10
widget now number x=3 y=19 width=92 height=40 decimals=1 unit=°C align=left
widget past chart x=100 y=19 width=57 height=40 step=3
widget damp bar x=3 y=65 width=154 height=11 caption=Humidity
lcdfb set weather now="$1" past="$1" damp="$2"
