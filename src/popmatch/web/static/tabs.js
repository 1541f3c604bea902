// Tabs, with the arrow keys that the WAI-ARIA pattern gives them.

import { $, all, onPress } from "./dom.js";

export function selectTab(chosen) {
  for (const tab of all("[role=tab]", chosen.parentElement)) {
    tab.ariaSelected = String(tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    $(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }
}

onPress("tab", (_, tab) => selectTab(tab));

onPress("go-to-tab", ({ tab }) => {
  selectTab($(tab));
  $(tab).focus({ preventScroll: true });
  $(tab).closest(".card").scrollIntoView();
});

document.addEventListener("keydown", (event) => {
  if (event.target.role !== "tab") return;
  const tabs = all("[role=tab]", event.target.parentElement);
  const here = tabs.indexOf(event.target);
  const there = { ArrowLeft: here - 1, ArrowRight: here + 1, Home: 0, End: -1 }[event.key];
  if (there === undefined) return;
  event.preventDefault();
  const tab = tabs.at(there % tabs.length);
  selectTab(tab);
  tab.focus();
});
