// An optional sound or notification when a window opens, and shortly before it closes.

import { isUrgent } from "../parts/clock_bar.js";
import { h } from "../parts/dom.js";
import { tick } from "../parts/form.js";
import { timeLeft } from "../parts/format.js";
import { remembered } from "../parts/page.js";

let audio = null;

function sound(pitches) {
  audio ??= new AudioContext();
  audio.resume();
  for (const [index, frequency] of pitches.entries()) {
    const [tone, volume] = [new OscillatorNode(audio, { frequency }), new GainNode(audio)];
    const start = audio.currentTime + index * 0.2;
    volume.gain.setValueAtTime(0.2, start).exponentialRampToValueAtTime(0.001, start + 0.3);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.3);
  }
}

/** `standing` is the one that the clock bar is given. Returns the view of the two switches. */
export function alerts(live, standing) {
  const store = remembered("alerts", "localStorage");
  const wanted = { sound: false, notification: false, ...store.get() };
  const clock = () => standing(live.auction, live.events).clock;
  const sinceMs = live.now();
  let [openFrom, warnedOf, refused] = [clock().from, null, false];

  function tell(title, pitches) {
    if (wanted.sound) sound(pitches);
    if (wanted.notification && window.Notification?.permission === "granted") {
      const body = `${live.auction.mock ? "Mock: " : ""}${live.auction.name}`;
      try {
        new Notification(title, { body });
      } catch {
        refused = true; // Some phones allow them only to installed apps.
      }
    }
  }

  function check() {
    const { from, until } = clock();
    // Past events may still be arriving, and their windows are no news.
    if (from !== openFrom && Date.parse(from) >= sinceMs)
      tell(standing(live.auction, live.events).summary, [660, 880]);
    openFrom = from;
    if (until === warnedOf || !isUrgent(clock(), live.now())) return;
    warnedOf = until;
    tell(
      `${clock().window ?? "Bidding"} closes in ${timeLeft(Date.parse(until) - live.now())}`,
      [880, 880, 880],
    );
  }

  // The server's heartbeat reaches a background tab, whose own timers may run only once a minute.
  live.listen(check);
  setInterval(check, 1000);

  async function set(kind, on) {
    wanted[kind] = on;
    if (on && kind === "sound") sound([660]);
    if (on && kind === "notification") {
      refused = (await window.Notification?.requestPermission()) !== "granted";
      wanted[kind] = !refused;
    }
    store.set(wanted);
  }

  const option = (label, kind) =>
    tick(label, { checked: wanted[kind], oninput: ({ target }) => set(kind, target.checked) });
  return () =>
    h(
      "div.buttons.alerts",
      { role: "group", "aria-labelledby": "alerts-label" },
      h("span.muted", { id: "alerts-label" }, "When bidding opens, and shortly before it closes:"),
      option("Sound", "sound"),
      option("Notification", "notification"),
      refused &&
        h("span.fault", { role: "status" }, "This browser does not allow notifications from this site."),
    );
}
