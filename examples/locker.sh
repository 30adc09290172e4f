#!/bin/sh
# A parcel locker for a graphic panel: a logo, a menu and a PIN. It prints a line for each door
# that should open. An alarm covers all of it, and keys do nothing meanwhile.
#
#   locker.sh
#   locker.sh alarm "Door 3 is open"
set -eu
here=$(dirname "$0")

if [ "${1-}" = alarm ]; then
    exec "$here/kiosk/alarm.sh" "$2"
fi

# With focus, this also keeps the keys from other programs between two questions.
lcdfb surface set locker focus=yes
trap 'lcdfb surface remove locker' EXIT
trap exit HUP INT TERM
lcdfb widget set locker logo image file="$here/locker.png" y=2% height=26%

while :; do
    task=$(lcdfb menu -o y=30% "Collect a parcel" "Send a parcel" "Close the locker") ||
        { sleep 1; continue; }
    pin=$(lcdfb ask -o y=30% --secret --digits --length 4 --timeout 30s "Your PIN") || continue
    if [ "$pin" != "${LOCKER_PIN:-4711}" ]; then
        lcdfb notify "Wrong PIN" --timeout 2s
    elif [ "$task" = "Close the locker" ]; then
        exit
    else
        echo "open: $task"
        lcdfb notify "The door is open" --timeout 2s
    fi
done
