#!/usr/bin/env bash
# Opens both windows at 100% and at 200% on a screen of its own, and leaves their pictures in a folder.
# Usage: try_windows.sh FOLDER SYSTEM PROGRAM...
#   x11       Xvfb
#   wayland   weston's headless back end
#   xwayland  the same, which takes X11's programs too
#   nested    weston inside Xvfb, which gives it a keyboard and a mouse
# SCREEN_TESTS may name test_app_windows, to be run there too.
set -euo pipefail
folder=$1 system=$2
shift 2
mkdir -p "$folder"
export XDG_RUNTIME_DIR=$folder/runtime XDG_CONFIG_HOME=$folder/runtime/config XDG_DATA_HOME=$folder/runtime/data
unset DISPLAY WAYLAND_DISPLAY QT_QPA_PLATFORM QT_SCALE_FACTOR
trap 'jobs -p | xargs -r kill; wait' EXIT

# await COMMAND...: repeats it until it succeeds, for at most two minutes.
await() {
  local end=$((SECONDS + 120))
  until "$@"; do
    ((SECONDS < end)) || { echo "In vain: $*" >&2 && return 1; }
    sleep 2
  done
}

start_screen() {
  rm -rf "$XDG_RUNTIME_DIR"
  mkdir -m 700 "$XDG_RUNTIME_DIR"
  local log=$XDG_RUNTIME_DIR/log weston=(weston --backend=headless-backend.so)
  servers=()
  if [[ $system == x11 || $system == nested ]]; then
    Xvfb -displayfd 1 -noreset -screen 0 $((1366 * scale))x$((768 * scale))x24 >"$log.x11" &
    servers=($!)
    await test -s "$log.x11"
    x11=:$(<"$log.x11")
  fi
  case $system in
    x11) export DISPLAY=$x11 QT_SCALE_FACTOR=$scale && return ;;
    nested) weston=(DISPLAY="$x11" weston --backend=x11-backend.so) ;;
    xwayland) weston+=(--xwayland) ;;
  esac
  env -u DISPLAY -u WAYLAND_DISPLAY "${weston[@]}" --use-pixman --no-config --debug --idle-time=0 \
    --width=1366 --height=768 --scale="$scale" --socket=screen --log="$log" &
  servers+=($!)
  await grep -qs 'launching.*desktop-shell' "$log"
  export WAYLAND_DISPLAY=screen XDG_SESSION_TYPE=wayland
  if [[ $system == xwayland ]]; then
    DISPLAY=$(sed -n 's/.*xserver listening on display //p' "$log")
    export DISPLAY
  fi
}

take_picture() {
  if [[ $system == x11 ]]; then
    ffmpeg -v error -y -f x11grab -draw_mouse 0 -i "$DISPLAY" -frames:v 1 "$1"
  else
    env -C "$XDG_RUNTIME_DIR" weston-screenshooter && mv "$XDG_RUNTIME_DIR"/wayland-screenshot*.png "$1"
  fi
}

# Sets `star` to the number of pixels on the screen that have the query's yellow, and fails if there is no star.
find_star() {
  take_picture "$1"
  star=$(ffmpeg -v error -i "$1" -f rawvideo -pix_fmt rgb0 - | LC_ALL=C grep -aoP '\xF0\xE4\x42' | wc -l)
  ((star >= 40))
}

star_is_gone() { ! find_star "$XDG_RUNTIME_DIR/black.png"; }

declare -A small_star
for scale in 1 2; do
  start_screen
  for window in workbench presenter; do
    arguments=(--n 600 --k 5 --beam 7 --query 7 --step 3)
    [[ $window == workbench ]] || arguments=(present 3)
    setsid "$@" "${arguments[@]}" &
    program=$!
    picture=$folder/$window-$system-${scale}00.png
    sleep 3
    kill -0 $program
    await find_star "$picture"
    sleep 5 # The panels fill after the view.
    find_star "$picture"
    echo "$picture: a star of $star pixels"
    # Twice the size is four times the pixels, give or take those on its edge.
    ((scale == 1)) && small_star[$window]=$star
    ((scale == 1 || (2 * star > 5 * small_star[$window] && star < 8 * small_star[$window])))
    if [[ $system == nested && $window == presenter ]]; then
      DISPLAY=$x11 xdotool mousemove 5 5 key b
      await star_is_gone
    fi
    kill -- -$program
    wait $program || true
  done
  [[ -z ${SCREEN_TESTS:-} ]] || NEARWALK_TEST_SCALE=$scale "$SCREEN_TESTS" --gtest_filter='*OnAnyScreen*'
  kill "${servers[@]}"
  wait
done
