// The lists of layers, dims, scenes, rules and chips.
import * as actions from "./actions.js";
import {badge, button, element, part, percent, update} from "./dom.js";

/** @typedef {import("./board.js").Board} Board */

/** @param {number} ms */
function timeLeft(ms) {
    const seconds = Math.max(Math.ceil(ms / 1000), 0), minutes = Math.floor(seconds / 60);
    if (minutes >= 60)
        return `${Math.floor(minutes / 60)} h ${minutes % 60} min left`;
    return minutes ? `${minutes} min ${seconds % 60} s left` : `${seconds} s left`;
}

/**
 * @param {Board} board
 * @param {Layer} layer
 */
function ownerOf({ownRequests, rulesService}, {id, owner}) {
    if (ownRequests.has(id))
        return "this page";
    return rulesService && rulesService.owner === owner ? "ledd-rules" : owner;
}

/**
 * @param {Board} board
 * @param {Layer} layer
 * @param {number} readAt
 */
function layerFacts(board, layer, readAt) {
    const owner = ownerOf(board, layer), remaining = layer["remaining-ms"];
    const elapsed = layer.queued ? 0 : performance.now() - readAt;
    return [
        `layer ${layer.name}`,
        `priority ${layer.priority}`,
        owner && `${layer.hold ? "held by" : "from"} ${owner}`,
        remaining === undefined ? "" : timeLeft(remaining - elapsed),
    ];
}

/**
 * @param {(Node | string | false)[]} heading
 * @param {(Node | false)[]} notes
 * @param {Node[]} ends buttons and the like
 */
function row(heading, notes, ...ends) {
    return element("li", {},
                   element("div", {}, element("div", {class: "heading"}, ...heading), ...notes),
                   ...ends);
}

/** @param {string[]} facts */
function note(...facts) {
    const given = facts.filter(Boolean).map(fact => element("bdi", {}, fact));
    return given.length > 0 && element("p", {class: "note"}, ...given);
}

/**
 * @param {Layer} layer
 * @param {string[]} facts
 * @param {Node[]} ends
 */
function layerRow(layer, facts, ...ends) {
    const cover = layer["covered-by"];
    return row([element("code", {}, layer.effect),
                layer.offloaded && badge("runs on the chip", "good"),
                layer.queued && badge("waits for its turn"),
                cover && badge(`covered by ${cover}`),
                layer.dimmed !== undefined && badge(`dimmed to ${percent(layer.dimmed)}`)],
               [note(...facts), note(layer.reason && `Runs in software: ${layer.reason}.`)],
               ...ends);
}

/**
 * @param {Board} board
 * @param {Output} output
 * @param {Perform} perform
 */
export function showLayers(board, output, perform) {
    const rows = output.Layers.map(layer => {
        const label = layer.queued || !layer.name ? `Clear request ${layer.id}`
                                                  : `Clear layer ${layer.name} of ${output.Name}`;
        return layerRow(layer, layerFacts(board, layer, output.readAt),
                        button("Clear", label, board.writable,
                               () => perform(actions.clear(output, layer))));
    });

    if (output.Default.effect)
        rows.push(layerRow(output.Default, ["the board file's default"]));
    if (!rows.length) {
        rows.push(row([], [note(output.CoveredBy ? `None; ${output.CoveredBy} uses these LEDs.`
                                                 : "None, so it is dark.")]));
    }
    update(part("layers"), rows);
    part("chosen-offline").hidden = output.Online;
}

/**
 * @param {string} id of a list, which is hidden with its ID-card while it has no rows
 * @param {Node[]} rows
 */
function showCard(id, rows) {
    part(`${id}-card`).hidden = !rows.length;
    update(part(id), rows);
}

/**
 * @param {Board} board
 * @param {Perform} perform
 */
export function showDims(board, perform) {
    const {manager} = board;
    showCard("dims", !manager ? [] : (manager.Dims || []).map(dim => layerRow(
        dim, layerFacts(board, dim, manager.readAt),
        button("End", `End dim ${dim.name}, request ${dim.id}`, board.writable,
               () => perform(actions.cancel(dim))))));
}

/**
 * @param {Board} board
 * @param {Perform} perform
 */
export function showScenes({manager, writable}, perform) {
    showCard("scenes", (manager ? manager.Scenes : []).map(scene => element(
        "li", {},
        button(scene, `Play ${scene}`, writable, () => perform(actions.play(scene))),
        button("Stop", `Stop ${scene}`, writable, () => perform(actions.stop(scene))))));
}

/** @param {Board} board */
export function showRules({rules}) {
    showCard("rules", rules.map(rule => row(
        [element("strong", {}, rule.name),
         rule.holds ? badge("holds", "good") : badge("does not hold")],
        [note(rule.when), rule.reason !== "" && element("p", {class: "advice"}, rule.reason)],
        element("code", {class: "value"}, rule.value))));
}

/**
 * @param {Board} board
 * @param {Perform} perform
 */
export function showChips({chips, writable}, perform) {
    showCard("chips", chips.map(chip => {
        const faults = Object.entries(chip.Advice);
        return row([element("strong", {}, chip.Name),
                    ...faults.map(([fault]) => badge(fault, "bad")),
                    !faults.length && badge("online", "good")],
                   [note(chip.Type, chip.Bus),
                    ...faults.map(([, advice]) => element("p", {class: "advice"}, advice))],
                   button("Reset", `Reset ${chip.Name}`, writable,
                          () => perform(actions.reset(chip))));
    }));
}
