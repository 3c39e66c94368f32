/* Every command with its words, flags, help and examples. */
#include "client/ledctl/commands.h"

#include "client/ledctl/handlers.h"

#define EFFECT .run = run_effect, .fewest = 1, .most = SIZE_MAX, .words = WORDS_EFFECT

const struct command command_table[] = {
    {"list", run_list, "", 0, 0, .summary = "List the outputs, chips and scenes",
     .examples = "list\n--json list"},
    {"status", run_status, "[NAME]", 0, 1, .summary = "Show layers, who runs them, and faults",
     .details = "NAME is an output or a chip. Layers are listed from the top down. For a moving\n"
                "effect it says whether the chip runs it, and if not, why.",
     .examples = "status\nstatus panel"},
    {"rules", run_rules, "", 0, 0, .summary = "Show each rule's value, and whether it holds",
     .details = "A rule whose value cannot be judged or shown says why.", .examples = "rules"},
    {"get", run_get, "NAME", 1, 1,
     .flags = {{"--png", "FILE", "Draw it as LEDs into a PNG file, or - for stdout"}},
     .summary = "Print what an output shows now",
     .details = "A light prints as #rrggbb and a display as a picture, before brightness.",
     .examples = "get status\nget panel --png panel.png"},
    {"watch", run_watch, "[NAME...]", 0, SIZE_MAX,
     .flags = {{"--for", "DURATION", "End after this long"}},
     .summary = "Draw the outputs live in the terminal",
     .details = "q or Ctrl-C ends it. With no terminal it prints a frame at each change.",
     .examples = "watch\nwatch status panel --for 10s"},
    {"set", EFFECT, .summary = "Show a colour",
     .examples = "set status orange\nset status '#0080ff' --for 5s\nset power 20%"},
    {"fade", EFFECT, .summary = "Move to a colour",
     .details = "It starts from what shows now. DURATION is 1s unless given.",
     .examples = "fade status blue 2s\nfade panel off 500ms --wait"},
    {"blink", EFFECT, .summary = "Show a colour and dark in turn",
     .details = "Unless given, COLOR is on, ON is 500ms, and OFF is as long as ON.",
     .examples =
         "blink status red --count 3\nblink status red 100ms 900ms --layer alarm --priority 50"},
    {"breathe", EFFECT, .summary = "Swell to a colour and back",
     .details = "Unless given, COLOR is on and PERIOD is 2s.",
     .examples = "breathe status blue 3s\nbreathe status cyan --hold"},
    {"pattern", EFFECT, .summary = "Move through colours",
     .details = "Each colour moves to the next over its duration. 0 jumps, and the last step\n"
                "leads back to the first.",
     .examples = "pattern status red:1s lime:1s blue:1s\n"
                 "pattern status red:300ms red:0 blue:300ms blue:0"},
    {"text", EFFECT, .summary = "Show a text; it scrolls if it is too wide",
     .details = "With - as TEXT, each line of standard input replaces the one before.",
     .examples = "text panel 12:30 --align right\ntext panel -- --:--"},
    {"scroll", EFFECT, .summary = "Scroll a text across a display",
     .details = "With - as TEXT, each line of standard input passes whole, once, in order.",
     .examples = "scroll panel \"Hello\"\nscroll panel \"Door open\" --speed 20 --count 2 --wait"},
    {"bar", EFFECT, .summary = "Light a part of a display, as a gauge",
     .details = "LEVEL is 0% to 100%, 0.0 to 1.0, or 0 to 255.",
     .examples = "bar ring 60% lime\nbar panel 0.25 --direction up"},
    {"chase", EFFECT, .summary = "Send a light with a tail round a display",
     .examples = "chase ring blue\nchase ring white 500ms --direction left --count 3"},
    {"rainbow", EFFECT, .summary = "Go through the hues",
     .examples = "rainbow status\nrainbow ring 2s"},
    {"clock", EFFECT, .summary = "Show the local time",
     .details = "FORMAT is as for date(1), and %H:%M unless given.",
     .examples = "clock panel\nclock panel \"%l:%M\" --blink-colon"},
    {"draw", EFFECT,
     .flags = {{"--invert", NULL, "Light the dark parts of the picture"},
               {"--dither", NULL, "Show shades as patterns, for dots that are on or off"}},
     .summary = "Show a picture or an animation",
     .details = "FILE is a PNG, JPEG, GIF, WebP, PBM, PGM or PPM picture, or text art of # and\n"
                "dots; - is standard input. A picture of the display's size lands dot for dot.\n"
                "A larger one shrinks to fit, and a smaller one grows by a whole factor. Both\n"
                "are centred.",
     .examples =
         "draw panel logo.png\ndraw panel spinner.gif --count 3\ndraw panel photo.jpg --dither"},
    {"stream", run_stream, "NAME", 1, SIZE_MAX, WORDS_OPTIONS, SUITS_STREAM,
     .flags = {{"--gray", NULL, "A dot is one byte, instead of red, green and blue"},
               {"--fps", "N", "Read so many frames a second, and not as they come"}},
     .summary = "Show raw frames from standard input",
     .details = "A frame has the display's size, row by row from the top left. The layer goes\n"
                "when the input ends; with --hold the last frame stays. To play a film:\n"
                "  ffmpeg -re -i film.mp4 -s 32x8 -pix_fmt rgb24 -f rawvideo - |\n"
                "      ledctl stream panel",
     .examples = "stream panel --fps 25\nstream panel --gray --color orange --priority 5"},
    {"clear", run_clear, "NAME", 1, 1,
     .flags = {{"--layer", "LAYER", "Remove this layer instead"},
               {"--all", NULL, "Remove every layer"}},
     .summary = "Remove a layer from an output",
     .details = "It removes the layer \"default\", where requests go that name none.",
     .examples = "clear status\nclear status --layer alarm\nclear panel --all"},
    {"cancel", run_cancel, "ID", 0, 1, .summary = "End one request",
     .details = "An effect or play prints its ID with --json, and status names the layer of a\n"
                "request with a lifetime request-ID. A request that is gone is no error.",
     .examples = "cancel 7"},
    {"play", run_play, "SCENE", 1, SIZE_MAX, WORDS_OPTIONS, SUITS_SCENE,
     .summary = "Start a scene of the board file", .examples = "play low-battery --for 30s"},
    {"stop", run_stop, "SCENE", 1, 1, .summary = "End a scene", .examples = "stop low-battery"},
    {"brightness", run_brightness, "[NAME] [LEVEL]", 0, 2, .summary = "Print or set the brightness",
     .details = "Without NAME it is that of the whole board. LEVEL is 0% to 100%, on, off, 0.0 to\n"
                "1.0 with a decimal point, or a whole number up to 255 other than 1, which is\n"
                "ambiguous. It is kept over a reboot.",
     .examples = "brightness 20%\nbrightness panel 0.5\nbrightness panel"},
    {"dim", run_dim, "[LEVEL]", 0, SIZE_MAX, WORDS_OPTIONS, SUITS_DIM,
     .flags = {{"--clear", NULL, "End the dim \"default\", or the dim that --layer names"},
               {"--all", NULL, "With --clear: end every dim"}},
     .summary = "Dim layers up to a priority, or list dims",
     .details = "It scales every layer of its priority or below, and every default. Of several\n"
                "dims, the lowest level holds. LEVEL is as for brightness, so off is dark.",
     .examples = "dim 20% --for 8h\ndim 0% --priority 10 --layer night\ndim\n"
                 "dim --clear --layer night"},
    {"chip", run_chip, "NAME [CONTROL [VALUE]]", 1, 3,
     .flags = {{"--reset", NULL, "Start the chip again, and restore its light"},
               {"--inject", "FAULT[=VALUE]", "In a simulation: start a fault, or end it with =0"}},
     .summary = "Show a chip, or change a control",
     .details = "A control takes the values that its key takes in the board file.",
     .examples = "chip rgb\nchip rgb current 5mA\nchip rgb --reset"},
    {"test", run_test, "[NAME]", 0, 1,
     .flags = {{"--step", "DURATION", "Go on after this long, and not at Enter"},
               {"--engines", NULL, "Check by eye what ledd assumes of the chip NAME"}},
     .summary = "Light each channel, line or segment in turn",
     .details = "NAME is an output or a chip. Each step says what should be lit. Enter goes on\n"
                "and q ends; with no terminal a step takes 1s. Afterwards all is as it was.\n"
                "With --engines it asks what you saw, and ends with the settings to use.",
     .examples = "test\ntest panel --step 300ms"},
    {"reload", run_reload, "", 0, 0, .summary = "Read the board file again",
     .details = "A file with mistakes changes nothing, and each mistake is printed.",
     .examples = "reload"},
    {"help", run_help, "[COMMAND]", 0, 1, .summary = "Explain a command, with examples",
     .examples = "help blink"},
    {"complete", run_complete, "KIND [NAME]", 1, 2,
     .details = "Prints words for a shell's completion, one a line.",
     .examples = "complete outputs\ncomplete options blink"},
    {NULL},
};
