"""What every page owes to a phone and to a screen reader."""

_PROBLEMS = """() => {
  const found = [];
  const all = (selector) => [...document.querySelectorAll(selector)];
  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) found.push("the page scrolls sideways");
  if (all("h1").length !== 1) found.push("there is not exactly one h1");
  const ids = all("[id]").map((each) => each.id);
  found.push(...ids.filter((id, at) => ids.indexOf(id) !== at).map((id) => `two of #${id}`));
  for (const each of all("[aria-describedby]")) {
    for (const id of each.getAttribute("aria-describedby").split(" ")) {
      if (!ids.includes(id)) found.push(`no #${id}`);
    }
  }
  for (const chart of all(".chart > svg")) {
    const dashes = [...chart.querySelectorAll("path:not(.grid-lines, .dots)")]
      .map((line) => getComputedStyle(line).strokeDasharray);
    if (new Set(dashes).size < dashes.length) found.push("lines differ in colour alone");
  }
  return found;
}"""
_NEED_NAMES = {"button", "checkbox", "combobox", "image", "link", "radio", "spinbutton", "textbox"}


def audit(page):
    page.wait_for_load_state()
    tree = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    exposed = [node for node in tree if not node["ignored"]]
    nameless = [
        f"a {node['role']['value']} has no name"
        for node in exposed
        if node["role"]["value"] in _NEED_NAMES and not node["name"]["value"].strip()
    ]
    assert page.evaluate(_PROBLEMS) + nameless == [], page.url
