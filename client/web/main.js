// Puts the page together, runs its actions, and shows the ledctl line of each.
import * as actions from "./actions.js";
import {Board} from "./board.js";
import {brightnessSlider} from "./brightness.js";
import {commandLine} from "./command-line.js";
import {Controls} from "./controls.js";
import {byId, part} from "./dom.js";
import {showChips, showDims, showLayers, showRules, showScenes} from "./lists.js";
import {Outputs} from "./outputs.js";
import {followTheme} from "./theme.js";
import {Watcher} from "./watcher.js";

const COUNTDOWN_MS = 500;

const board = new Board();
const controls = new Controls(perform, message => showOutcome("", message));
const watcher = new Watcher(board, output => {
    outputs.show(output);
    if (output === controls.output)
        showChosen();
});
const outputs = new Outputs(watcher, output => {
    controls.choose(output);
    showChosen();
});
const showBoardBrightness = brightnessSlider(
    "board-brightness", percent => perform(actions.brightness(null, percent)));

/**
 * @param {string} line
 * @param {string} error
 */
function showOutcome(line, error = "") {
    part("command").textContent = line;
    part("error").textContent = error;
    part("copy").textContent = "Copy";
    part("copy").hidden = !line;
    part("command-hint").hidden = Boolean(line || error);
}

/** @type {Perform} */
async function perform(action) {
    const line = commandLine(action.words);
    if (!board.service)
        return;

    showOutcome(line);
    try {
        const id = await action.run(board.service);
        if (id)
            board.ownRequests.add(id);
    } catch (error) {
        showOutcome(line, /** @type {CockpitError} */ (error).message);
    }
}

/** Unlike navigator.clipboard, this also works where Cockpit is served without TLS. */
function copyCommand() {
    const selection = getSelection();
    if (selection)
        selection.selectAllChildren(part("command"));
    part("copy").textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
}

function showChosen() {
    if (!controls.output)
        return;
    controls.showBrightness(controls.output.Brightness);
    showLayers(board, controls.output, perform);
}

function showBoard() {
    if (board.manager)
        showBoardBrightness(board.manager.Brightness);
    showDims(board, perform);
    showScenes(board, perform);
    showRules(board);
    showChips(board, perform);
}

function showState() {
    const {state, manager, writable, problem} = board;
    const empty = !board.outputs.length;

    part("down").hidden = state !== "down";
    part("down-problem").textContent = problem && `It says: ${problem}.`;
    part("disconnected").hidden = state !== "disconnected";
    part("read-only").hidden = !manager || writable;
    part("empty").hidden = !manager || !empty;
    part("outputs").hidden = part("chosen").hidden = empty;
    part("content").hidden = part("board-controls").hidden = !manager;
    part("command-bar").hidden = !manager || !writable || empty;
    for (const id of ["controls", "board-controls"])
        byId(id, HTMLFieldSetElement).disabled = !writable;
    part("version").textContent = manager ? `ledd ${manager.Version}` : "";
    part("simulated").hidden = !manager || !manager.Simulated;
    part("board-file").textContent = manager && manager.BoardFile;
}

followTheme();
part("copy").onclick = copyCommand;
part("reload").onclick = () => location.reload();
board.addEventListener("load", () => {
    showState();
    outputs.load(board.outputs);
    showBoard();
});
board.addEventListener("change", showBoard);
setInterval(() => {
    showChosen();
    showDims(board, perform);
}, COUNTDOWN_MS);
board.connect();
