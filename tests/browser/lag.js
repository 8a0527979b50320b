// Holds back requests, answers and socket messages, as a slow network would. Messages keep their order.
(seed) => {
  const LONGEST_MS = 700;
  const [wait, ask] = [setTimeout, fetch];
  let state = 1 + seed * 7919;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const lag = () => new Promise((wake) => wait(wake, random() < 0.5 ? 0 : random() * LONGEST_MS));

  window.fetch = async (...request) => {
    await lag();
    const answer = await ask(...request);
    await lag();
    return answer;
  };
  window.WebSocket = class extends WebSocket {
    constructor(address) {
      super(address);
      let turn = null;
      this.addEventListener("message", (event) => {
        if (!event.isTrusted) return;
        event.stopImmediatePropagation();
        const again = () => this.dispatchEvent(new MessageEvent("message", { data: event.data }));
        turn = Promise.all([turn, lag()]).then(again);
      });
    }
  };
}
