// A new company's name that is near a known one is queried before it is added.

import { Problem, read } from "../parts/api.js";
import { tick } from "../parts/form.js";

export function nameCheck() {
  /** @type {{ name: string, similar_to: string | null } | null} */
  let asked = null;
  return {
    /** The question, once there is one. */
    view: () =>
      asked?.similar_to &&
      tick(`“${asked.name}” is a different company from “${asked.similar_to}”`, {
        name: "is_different",
        key: asked.name,
      }),

    /**
     * Throws until the name is plainly new, or has been said to be.
     * @param {string} name
     * @param {Record<string, string>} values
     */
    async check(name, values) {
      if (asked?.name === name && "is_different" in values) return;
      asked = await read(`/companies/similar?${new URLSearchParams({ name })}`);
      if (asked?.similar_to)
        throw new Problem({
          detail: `There is a company “${asked.similar_to}”. Use that name, or say that this is another.`,
        });
    },
  };
}
