// Companies, their Authorised Individuals, and the staff. The monitor sees it without the controls.

import { write } from "../parts/api.js";
import { confirmThen, showSecret } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { sheetButtons } from "../parts/download.js";
import { button, choice, field } from "../parts/form.js";
import { count } from "../parts/format.js";
import { tag } from "../parts/notice.js";
import { barred, card } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";
import { tabs } from "../parts/tabs.js";
import { uploadPeople } from "../people/upload.js";
import { credentialsTable, ROLES, stateTag } from "../people/parts.js";

const CHANGES = {
  reset: [
    "Reset access",
    "forgets their password and authenticator, ends their sessions and tokens, and gives a new link",
  ],
  disable: ["Disable", "ends their sessions and tokens at once, and frees their place. Their bids stand"],
  enable: ["Enable", "lets them sign in again"],
};

function showLink({ name, link }) {
  const advice = `Pass this to ${name} by a route that you trust. It works once, for seven days, and is not shown again.`;
  showSecret("Their one-time link", "Link", link, advice);
}

function invite({ companies, refresh }, company) {
  let role = "bidder";
  const names = () => [
    ["", "Choose a company"],
    ...(companies.value?.companies.map(({ name }) => name) ?? []),
  ];
  const body = () => [
    field("Name", "name", { maxlength: 200 }),
    field("Email address", "email", { inputmode: "email", hint: "They sign in with it. No email is sent." }),
    choice("Role", "role", Object.entries(ROLES), { oninput: ({ target }) => (role = target.value) }),
    role === "bidder" && choice("Company", "company", names(), { chosen: company, required: true }),
  ];
  confirmThen({ title: "Invite a person", label: "Make their link", body }, async (values) => {
    const person = await write("POST", "/people", values);
    refresh();
    return () => showLink(person);
  });
}

function change(directory, person, action) {
  const [label, effect] = CHANGES[action];
  const tone = action === "enable" ? "primary" : "danger";
  confirmThen(
    { title: `${label}: ${person.name}`, label, tone, body: () => h("p", `This ${effect}.`) },
    async () => {
      const answer = await write("POST", `/people/${person.id}/${action}`);
      directory.refresh();
      return () => answer.link && showLink(answer);
    },
  );
}

function peopleTab(directory) {
  const { me, mayWrite, people } = directory;
  const control = (person) => (action) => {
    const props = { class: "link", "aria-label": `${CHANGES[action][0]}: ${person.name}` };
    return button(CHANGES[action][0], () => change(directory, person, action), props);
  };
  const controls = (person) =>
    person.id === me.id
      ? "You"
      : (person.state === "disabled" ? ["enable"] : ["reset", "disable"]).map(control(person));
  const seat = (person) => person.company ?? ROLES[person.role];
  const table = new Table({
    label: "People",
    key: (person) => person.id,
    cards: true,
    text: (person) => `${person.name} ${person.email} ${seat(person)} ${person.state}`,
    columns: [
      {
        title: "Name",
        name: "whole words",
        cell: (person) => [person.name, h("small", person.email)],
        sort: (person) => person.name,
      },
      { title: "Company or role", name: "words", cell: seat, sort: seat },
      { title: "State", cell: stateTag, sort: (person) => person.state },
      { title: "Authenticator", cell: (person) => (person.totp ? "Set up" : "None") },
      mayWrite && { title: "Actions", name: "whole", cell: controls },
    ],
  });
  const add = mayWrite && button("Invite a person", () => invite(directory), { class: "primary" });
  return () =>
    card(
      "People",
      h(
        "div.toolbar",
        table.filterBox("Find a person"),
        add,
        mayWrite && button("Add by spreadsheet", () => uploadPeople(directory.refresh)),
        h("span.spacer"),
        h("span", "Download the list: ", sheetButtons("Companies and people", "/sheets/people")),
      ),
      people.show((found) => table.view(found.people)),
    );
}

function companiesTab(directory) {
  const { companies, mayWrite } = directory;
  const inviteTo = ({ name }) =>
    button("Invite", () => invite(directory, name), {
      class: "link",
      "aria-label": `Invite a person to ${name}`,
    });
  const table = new Table({
    label: "Companies",
    key: (company) => company.name,
    cards: true,
    text: (company) => company.name,
    none: "No company yet. Those in an auction appear here by themselves.",
    columns: [
      { title: "Company", name: "whole words", cell: ({ name }) => name, sort: ({ name }) => name },
      {
        title: "Able to sign in",
        name: "double",
        cell: (company) => [
          count(company.active_people, "person", "people"),
          " ",
          company.warning && tag("Two are advised", "warn"),
        ],
        sort: (company) => company.active_people,
      },
      mayWrite && { title: "Action", cell: inviteTo },
    ],
  });
  const body = () =>
    field("Name", "name", { maxlength: 200, hint: "Spelt exactly as it will be in the auction's CMUs." });
  const add = () =>
    confirmThen({ title: "Add a company", body }, (values) =>
      write("POST", "/companies", values).then(directory.refresh),
    );
  return () =>
    card(
      ["Companies", h("span.muted", "Each may have up to four Authorised Individuals.")],
      h("div.toolbar", table.filterBox("Find a company"), mayWrite && button("Add a company", add)),
      companies.show((found) => table.view(found.companies)),
    );
}

function credentialsTab({ credentials, mayWrite, refresh }) {
  const table = credentialsTable({ path: mayWrite && "/credentials", withHolder: true, onRevoked: refresh });
  const list = (found) => table.view(found.credentials);
  return () =>
    card(
      "Sessions and API tokens",
      h("div.toolbar", table.filterBox("Find a holder")),
      credentials.show(list),
    );
}

export default function peoplePage(me) {
  const stop = barred(me, "auctioneer", "monitor");
  if (stop) return stop;
  const parts = ["/people", "/companies", "/credentials"].map(
    (path) => new Resource(path, { everyMs: 10_000 }),
  );
  const [people, companies, credentials] = parts;
  const refresh = () => Promise.all(parts.map((part) => part.refresh()));
  function short() {
    const found = companies.value?.companies.filter(({ warning }) => warning).length;
    return found && `${found} short of people`;
  }
  const body = tabs(
    [
      { id: "people", label: "People", make: peopleTab },
      { id: "companies", label: "Companies", make: companiesTab, badge: short },
      { id: "sessions", label: "Sessions and tokens", make: credentialsTab },
    ],
    { me, mayWrite: me.role === "auctioneer", people, companies, credentials, refresh },
  );
  return () => h("div.page.stack.medium", h("h1", "Companies and people"), body());
}
