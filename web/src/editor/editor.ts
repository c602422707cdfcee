// The editor: a tab for each file of the program.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintGutter, type Diagnostic as Marked, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches, search, searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type TransactionSpec } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  type ViewUpdate,
} from "@codemirror/view";
import { get } from "../api";
import { fillOnChange, h, offerFile } from "../dom";
import { baseName, capitalized } from "../format";
import { markTab, tabList } from "../layout";
import {
  chosenSignal,
  diagnostics,
  isLive,
  keepFresh,
  Observed,
  program,
  project,
  status,
  wantedPlace,
} from "../state";
import type { Diagnostic, DocumentInfo, Line, Stretch } from "../types";
import { attempt, button } from "../widgets";
import { breakpointGutter, breakpoints, marksFor } from "./breakpoints";
import {
  type Draft,
  drafts,
  isSent,
  sendEdits,
  sendSoon,
  startSync,
  synced,
  whenFetched,
} from "./documents";
import { highlighting } from "./language";
import { offsetOf, rangeOf } from "./places";
import { liveValues, type SentenceValues, showValues, signalAt } from "./values";

export const cursorLine = new Observed<Line | null>(null);
export const editorTop = new Observed<Line | null>(null);

const nonce = document.querySelector<HTMLMetaElement>("meta[name=style-nonce]")?.content ?? "";
const language = new Compartment();
const tabs = tabList("Files");
const view = new EditorView({
  extensions: [EditorView.cspNonce.of(nonce), EditorView.editable.of(false)],
});
let active: Draft | undefined;

export const editor = h(
  "section",
  { class: "pane editor", "aria-label": "Listing" },
  tabs,
  view.dom,
);

function noteUpdate(update: ViewUpdate): void {
  if (!active) return;
  active.state = update.state;
  if (update.docChanged) {
    sendSoon();
    showTabs();
  }
  if (update.viewportChanged) refreshValues();
  if (!update.selectionSet) return;
  const { head, empty } = update.state.selection.main;
  cursorLine.set({ file: active.name, line: update.state.doc.lineAt(head).number });
  const signal =
    empty &&
    update.transactions.some((change) => change.isUserEvent("select.pointer")) &&
    signalAt(update.state, head);
  if (signal) chosenSignal.set(signal);
}

function create(info: DocumentInfo, text: string): EditorState {
  const isProgram = info.kind === "listing" || info.kind === "image";
  const extensions = [
    EditorView.cspNonce.of(nonce),
    EditorView.contentAttributes.of({ "aria-label": baseName(info.name) }),
    EditorState.readOnly.of(isLive() || info.kind === "image"),
    EditorState.tabSize.of(8),
    breakpointGutter(info.name, isProgram && !isLive()),
    lineNumbers(),
    lintGutter(),
    history(),
    drawSelection(),
    highlightActiveLine(),
    highlightSpecialChars(),
    highlightSelectionMatches(),
    search({ top: true }),
    keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
    language.of(highlighting(info.kind, project.value.dialect)),
    liveValues,
    EditorView.updateListener.of(noteUpdate),
  ];
  return EditorState.create({ doc: text, extensions }).update({ effects: marksFor(info.name) })
    .state;
}

function change(draft: Draft, spec: TransactionSpec): void {
  if (draft === active) view.dispatch(spec);
  else draft.state = draft.state.update(spec).state;
}

const scrolls = new WeakMap<Draft, ReturnType<EditorView["scrollSnapshot"]>>();

function activate(draft: Draft | undefined): void {
  if (!draft || draft === active) return;
  if (active) scrolls.set(active, view.scrollSnapshot());
  active = draft;
  view.setState(draft.state);
  view.dispatch({
    selection: draft.state.selection,
    effects: scrolls.get(draft) ?? EditorView.scrollIntoView(0),
  });
  showTabs();
  tabs.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest" });
  showDiagnostics();
  refreshValues();
}

const ORDER = ["image", "listing", "setup", "table", "scenario"];

function showTabs(): void {
  const rank = (info: DocumentInfo): number =>
    info.name === program.value?.sentences[0]?.file ? -1 : ORDER.indexOf(info.kind);
  const shown = project.value.documents
    .filter((info) => drafts.has(info.name))
    .sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name, "en", { numeric: true }));
  const isEdited = (info: DocumentInfo): boolean =>
    info.unsaved || !isSent(drafts.get(info.name) as Draft);
  if (!active || drafts.get(active.name) !== active) {
    active = undefined;
    activate(
      drafts.get(
        shown.find((info) => /\/?ORG\.ORG$/i.test(info.name))?.name ?? shown[0]?.name ?? "",
      ),
    );
  }
  fillOnChange(
    tabs,
    shown.map((info) => [info.name, isEdited(info)]),
    () =>
      shown.map((info) =>
        button(
          [
            baseName(info.name),
            isEdited(info) &&
              h("span", { class: "unsaved", role: "img", "aria-label": "not saved" }, "●"),
          ],
          () => activate(drafts.get(info.name)),
          { role: "tab", title: info.name },
        ),
      ),
  );
  for (const tab of tabs.querySelectorAll("button")) markTab(tab, tab.title === active?.name);
}

// The places of a diagnostic hold only for the text that the server has.
export async function applyRepairs(items: Diagnostic[]): Promise<void> {
  if (![...drafts.values()].every(isSent))
    throw new Error("The text has changed; try again in a moment.");
  for (const draft of drafts.values()) {
    let done = 0;
    const changes = items.flatMap(({ repair }) => {
      const range = repair?.file === draft.name && rangeOf(draft.state.doc, repair);
      if (!range || range.from < done) return [];
      done = range.to;
      return [{ ...range, insert: repair.text }];
    });
    if (changes.length) change(draft, { changes, userEvent: "input.repair" });
  }
  diagnostics.set({
    ...diagnostics.value,
    diagnostics: diagnostics.value.diagnostics.map(({ repair: _, ...rest }) => rest),
  });
  await sendEdits();
}

function showDiagnostics(): void {
  const draft = active;
  if (!draft || !isSent(draft)) return;
  const mark = (item: Diagnostic): Marked => ({
    ...rangeOf(draft.state.doc, item as Stretch),
    severity: item.severity,
    message: `${capitalized(item.message)}${item.fix ? `\n${capitalized(item.fix)}` : ""}`,
    actions: item.repair
      ? [{ name: "Repair", apply: () => attempt(() => applyRepairs([item])) }]
      : [],
  });
  view.dispatch(
    setDiagnostics(
      view.state,
      diagnostics.value.diagnostics
        .filter((item) => item.file === draft.name && item.line)
        .map(mark),
    ),
  );
}

// While the text has errors, the values are those of an earlier one, and have no place in it.
const refreshValues = keepFresh(editor, async () => {
  const draft = active;
  if (!draft || !isSent(draft)) return;
  const text = draft.state.doc;
  const [from, to] = [view.viewport.from, view.viewport.to].map(
    (offset) => text.lineAt(offset).number,
  ) as [number, number];
  const { sentences } = status.value.current
    ? await get<{ sentences: SentenceValues[] }>("listing", { file: draft.name, from, to })
    : { sentences: [] };
  if (draft === active && draft.state.doc === text)
    view.dispatch({ effects: showValues(text, sentences) });
});

export function scrollEditorTo(place: Line): void {
  if (active?.name === place.file)
    view.dispatch({
      effects: EditorView.scrollIntoView(offsetOf(view.state.doc, place.line), {
        y: "start",
        yMargin: 24,
      }),
    });
}

// A memory image is shown as a listing, which must not get the image's name.
export function downloadText(): void {
  const name = baseName(active?.name ?? "").replace(/\.(bin|hex)$/i, ".proci");
  offerFile(new File([view.state.doc.toString()], name));
}

export const signalAtCursor = (): string | undefined =>
  active && signalAt(view.state, view.state.selection.main.head, true);

view.scrollDOM.addEventListener("scroll", () => {
  const top = view.lineBlockAtHeight(view.scrollDOM.scrollTop + 24).from;
  if (active && editor.matches(":hover"))
    editorTop.set({ file: active.name, line: view.state.doc.lineAt(top).number });
});

wantedPlace.on(async (place) => {
  await whenFetched();
  const draft = drafts.get(place?.file ?? "");
  if (!place || !draft) return;
  activate(draft);
  const anchor = offsetOf(view.state.doc, place.line, place.column);
  view.dispatch({
    selection: { anchor },
    effects: EditorView.scrollIntoView(anchor, { y: "nearest", yMargin: 80 }),
  });
  if (!place.quietly) view.focus();
});

let dialect: string | null = null;

project.on((now) => {
  for (const info of now.dialect === dialect ? [] : now.documents) {
    const draft = drafts.get(info.name);
    if (draft)
      change(draft, { effects: language.reconfigure(highlighting(info.kind, now.dialect)) });
  }
  dialect = now.dialect;
});
breakpoints.on(() => {
  for (const draft of drafts.values()) change(draft, { effects: marksFor(draft.name) });
});
diagnostics.on(showDiagnostics);
synced.on(() => {
  showTabs();
  showDiagnostics();
  refreshValues();
});
startSync({ create, change });
