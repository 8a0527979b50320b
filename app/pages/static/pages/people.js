// Companies, their Authorised Individuals, and the staff. The monitor sees it without the controls.

import { approvalsCard } from "../desk/approvals.js";
import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { sheetButtons } from "../parts/download.js";
import { button, field } from "../parts/form.js";
import { count } from "../parts/format.js";
import { tag } from "../parts/notice.js";
import { barred, card } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";
import { tabs } from "../parts/tabs.js";
import { uploadPeople } from "../people/upload.js";
import { changesTab } from "../people/changes_tab.js";
import { contactTab } from "../people/contact_tab.js";
import { groupsTab } from "../people/groups_tab.js";
import { credentialsTable, factorsText, ROLES, seatTags, stateTag } from "../people/parts.js";
import { invite, personControls, reissueButton } from "../people/person_forms.js";
import { nameCheck } from "../people/similar.js";

function peopleTab(directory) {
  const { mayWrite, people } = directory;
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
        cell: (person) => [person.name, seatTags(person), h("small", person.email)],
        sort: (person) => person.name,
      },
      { title: "Company or role", name: "words", cell: seat, sort: seat },
      { title: "Account", cell: stateTag, sort: (person) => person.state },
      { title: "Second factor", cell: factorsText, sort: factorsText },
      mayWrite && { title: "Actions", name: "whole", cell: (person) => personControls(directory, person) },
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
        mayWrite && reissueButton(directory),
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
  const remove = (name) =>
    confirmThen(
      {
        title: `Remove ${name}`,
        label: "Remove",
        body: () => h("p", "This forgets a name that was added by mistake."),
      },
      () => write("DELETE", `/companies?${new URLSearchParams({ name })}`).then(directory.refresh),
    );
  const removal = ({ name, active_people: active, group, is_group: isGroup }) =>
    !(active || group || isGroup) &&
    button("Remove", () => remove(name), { class: "link", "aria-label": `Remove ${name}` });
  const table = new Table({
    label: "Companies",
    key: (company) => company.name,
    cards: true,
    text: (company) => company.name,
    none: "No company yet. Those in an auction appear here by themselves.",
    columns: [
      {
        title: "Company",
        name: "whole words",
        cell: ({ name, group, is_group: isGroup }) => [
          name,
          " ",
          isGroup && tag("Group", "info"),
          group && h("small", `In ${group}`),
        ],
        sort: ({ name }) => name,
      },
      {
        title: "Able to bid",
        name: "double",
        cell: (company) => [
          count(company.able_to_bid, "person", "people"),
          " ",
          company.warning && tag("Two are advised", "warn"),
        ],
        sort: (company) => company.able_to_bid,
      },
      mayWrite && { title: "Actions", cell: (company) => [inviteTo(company), removal(company)] },
    ],
  });
  function add() {
    const similar = nameCheck();
    const body = () => [
      field("Name", "name", { maxlength: 200, hint: "Spelt exactly as it will be in the auction's CMUs." }),
      similar.view(),
    ];
    confirmThen({ title: "Add a company", body }, async (values) => {
      await similar.check(values.name, values);
      await write("POST", "/companies", { name: values.name }).then(directory.refresh);
    });
  }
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
  const parts = ["/people", "/companies", "/credentials", "/mail"].map(
    (path) => new Resource(path, { everyMs: 10_000 }),
  );
  const [people, companies, credentials, mail] = parts;
  const refresh = () => Promise.all(parts.map((part) => part.refresh()));
  function short() {
    const found = companies.value?.companies.filter(({ warning }) => warning).length;
    return found && `${found} need more bidders`;
  }
  const body = tabs(
    [
      { id: "people", label: "People", make: peopleTab },
      { id: "companies", label: "Companies", make: companiesTab, badge: short },
      { id: "groups", label: "Groups", make: groupsTab },
      { id: "sessions", label: "Sessions and tokens", make: credentialsTab },
      {
        id: "contact",
        label: "Email and telephone",
        make: contactTab,
        badge: () => mail.value?.failed && `${mail.value.failed} failed`,
      },
      { id: "changes", label: "Changes", make: changesTab },
    ],
    { me, mayWrite: me.role === "auctioneer", people, companies, credentials, mail, refresh },
  );
  const approvals = me.role === "auctioneer" ? approvalsCard(refresh) : null;
  return () => h("div.page.stack", h("h1", "Companies and people"), approvals?.view(), body());
}
