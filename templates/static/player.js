// @ts-check
// Plays a musical slide show with the audio as its clock. Without this script the slides show as a strip.
"use strict";

/** @param {HTMLElement} player @param {HTMLAudioElement} audio */
function play(player, audio) {
  const slides = /** @type {HTMLElement} */ (player.querySelector(".slides"));
  const cue = /** @type {HTMLElement} */ (player.querySelector(".cue"));
  const figures = [...slides.querySelectorAll("figure")];
  /** @type {HTMLElement | null} */
  const scene = player.querySelector(".scene");
  const svg = scene?.querySelector("svg");
  const enhanced = player.querySelector("input");

  /** @returns {void} */
  function show() {
    const now = audio.currentTime;
    const current = figures.findLast((figure) => Number(figure.dataset.start) <= now) ?? figures[0];
    for (const figure of figures) figure.hidden = figure !== current;

    const cues = /** @type {VTTCue[]} */ ([...(audio.textTracks[0]?.cues ?? [])]);
    const text = cues.find((c) => c.startTime <= now && now < c.endTime)?.getCueAsHTML().textContent ?? "";
    if (cue.textContent !== text) cue.textContent = text;

    if (scene && svg && enhanced) {
      // Many scenes fade in from nothing, so the first slide stands in until the show starts.
      slides.hidden = enhanced.checked && now > 0;
      scene.hidden = !slides.hidden;
      svg.pauseAnimations();
      svg.setCurrentTime(now);
    }
  }

  /** @returns {void} */
  function follow() {
    show();
    if (!audio.paused) requestAnimationFrame(follow);
  }

  if (enhanced?.parentElement) {
    enhanced.checked = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    enhanced.parentElement.hidden = false;
    enhanced.addEventListener("change", show);
  }
  audio.addEventListener("play", follow);
  audio.addEventListener("timeupdate", show);
  audio.querySelector("track")?.addEventListener("load", show);
  player.classList.add("live");
  show();
}

/** @type {HTMLElement | null} */
const player = document.querySelector(".player");
const audio = player?.querySelector("audio");
if (player && audio) play(player, audio);
