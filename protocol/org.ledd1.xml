<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- The daemon as a whole, at `/org/ledd1`. The same object implements
       `org.freedesktop.DBus.ObjectManager`. -->
  <interface name="org.ledd1.Manager">
    <!-- Starts every part of a scene on the same instant, as one request. It takes the options
         `layer`, `priority`, `timeout-ms`, `count`, `hold` and `exact`. -->
    <method name="Play">
      <arg name="scene" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Ends a scene. A caller that is playing it leaves other programs' held requests alone; any
         other caller ends them all. -->
    <method name="Stop">
      <arg name="scene" type="s" direction="in"/>
    </method>
    <!-- While the request lasts, scales every layer of its priority or below, and every default, by
         a level from 0 to 1. Of several dims, the lowest level holds. It takes the options `layer`,
         `priority`, `timeout-ms`, `hold` and `queue`, and replaces the dim of the same layer name. -->
    <method name="Dim">
      <arg name="level" type="d" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Removes the layers of one request. A request that is already gone is no error. -->
    <method name="Cancel">
      <arg name="id" type="u" direction="in"/>
    </method>
    <!-- Scales every output, from 0 to 1. It is kept over a reboot. -->
    <method name="SetBrightness">
      <arg name="brightness" type="d" direction="in"/>
    </method>
    <!-- Reads the board file again. A bad file changes nothing, and the error holds a line for
         each mistake. -->
    <method name="Reload"/>
    <!-- The daemon's version. -->
    <property name="Version" type="s" access="read"/>
    <!-- The names of the scenes. -->
    <property name="Scenes" type="as" access="read"/>
    <!-- For each part of each scene: the scene, the output and the priority. Only `Get` gives this
         property, and it changes when `Scenes` is announced. -->
    <property name="SceneParts" type="a(ssi)" access="read"/>
    <!-- The names of the rules, which ledd-rules runs. Every reload announces this property. -->
    <property name="Rules" type="as" access="read"/>
    <!-- The brightness of the whole board, from 0 to 1. -->
    <property name="Brightness" type="d" access="read"/>
    <!-- The dims, from the highest priority down, in the form of an output's `Layers`. Each has its
         `level` (d) too. A change is announced without the value, at most ten times a second. -->
    <property name="Dims" type="aa{sv}" access="read"/>
    <!-- The path of the board file, which need not exist. -->
    <property name="BoardFile" type="s" access="read"/>
    <!-- Whether the chips are models. -->
    <property name="Simulated" type="b" access="read"/>
    <!-- Sent exactly once for each request, and never before its reply. The reason is `completed`,
         `expired`, `replaced`, `cancelled`, `disconnected`, or for a stream `bad-frame`. -->
    <signal name="Finished">
      <arg name="id" type="u"/>
      <arg name="reason" type="s"/>
    </signal>
  </interface>

  <!-- A light or a display, at `/org/ledd1/output/NAME`. A call that changes the light returns
       once its first frame is on the wire, or within 250 ms if a chip does not answer. -->
  <interface name="org.ledd1.Output">
    <!-- Shows a colour. On a display it fills. -->
    <method name="Set">
      <arg name="color" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Moves from what shows to a colour. -->
    <method name="Fade">
      <arg name="color" type="s" direction="in"/>
      <arg name="ms" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Shows a colour, then dark, in turn. -->
    <method name="Blink">
      <arg name="color" type="s" direction="in"/>
      <arg name="on_ms" type="u" direction="in"/>
      <arg name="off_ms" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Swells from dark to a colour and back, once a period. -->
    <method name="Breathe">
      <arg name="color" type="s" direction="in"/>
      <arg name="period_ms" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Each step's colour moves to the next step's over the step's milliseconds. 0 jumps, and the
         last step leads back to the first. -->
    <method name="Pattern">
      <arg name="steps" type="a(su)" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- A light goes through the hues once a period. A display spreads them out and moves them. -->
    <method name="Rainbow">
      <arg name="period_ms" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Removes a layer, or with an empty name all of them. A missing layer is no error. -->
    <method name="Clear">
      <arg name="layer" type="s" direction="in"/>
    </method>
    <!-- Scales this output's LEDs, from 0 to 1. It is kept over a reboot. -->
    <method name="SetBrightness">
      <arg name="brightness" type="d" direction="in"/>
    </method>
    <!-- What shows now, before brightness and gamma, row by row from the top left. An output with
         `Color` has 3 channels, in which an LED of one colour counts as white; any other has 1. A
         group gives the brightest of its members. -->
    <method name="Snapshot">
      <arg name="width" type="u" direction="out"/>
      <arg name="height" type="u" direction="out"/>
      <arg name="channels" type="u" direction="out"/>
      <arg name="values" type="ay" direction="out"/>
    </method>
    <!-- As `Snapshot`, but what the eye would see: after brightness, and in a simulation the light
         that the models decode from the bus. -->
    <method name="Observe">
      <arg name="width" type="u" direction="out"/>
      <arg name="height" type="u" direction="out"/>
      <arg name="channels" type="u" direction="out"/>
      <arg name="values" type="ay" direction="out"/>
    </method>
    <!-- The name in the board file. -->
    <property name="Name" type="s" access="read"/>
    <!-- `light` or `display`. -->
    <property name="Kind" type="s" access="read"/>
    <!-- In dots; 1 for a light. -->
    <property name="Width" type="u" access="read"/>
    <!-- In dots; 1 for a light. -->
    <property name="Height" type="u" access="read"/>
    <!-- Whether any of its LEDs is the red, green or blue of a colour. -->
    <property name="Color" type="b" access="read"/>
    <!-- How many LEDs the output has; a dot with colour has three. -->
    <property name="Leds" type="u" access="read"/>
    <!-- Whether all of its chips answer, and none of its kernel LEDs is missing. -->
    <property name="Online" type="b" access="read"/>
    <!-- Its own brightness, from 0 to 1. -->
    <property name="Brightness" type="d" access="read"/>
    <!-- From the top down. Each has `name` (s), `id` (u), `priority` (i), `owner` (s, the caller's
         bus name), `effect` (s), `offloaded` (b), `reason` (s: why a moving effect runs in
         software, else empty), `hold` (b), `queued` (b: it waits for its turn), `covered-by` (s:
         another output whose layer hides some of its LEDs, else empty), if it will end, `remaining-ms`
         (t), and if a dim scales it, `dimmed` (d: that level). A change of the output's own layers is
         announced without the value, at most ten times a second. -->
    <property name="Layers" type="aa{sv}" access="read"/>
    <!-- The board file's `default` in the form of a layer, with id 0; empty if there is none. -->
    <property name="Default" type="a{sv}" access="read"/>
    <!-- The other output whose layer is the highest on any of these LEDs, such as a member's group;
         else empty. Changes are not announced. -->
    <property name="CoveredBy" type="s" access="read"/>
    <!-- Whether any of these LEDs shows an effect that changes with time, its own or another
         output's. If not, there is no need to call `Observe` again and again. Changes are not
         announced. -->
    <property name="Moving" type="b" access="read"/>
    <!-- Whether it is a group or a region, whose LEDs belong to other outputs. -->
    <property name="Derived" type="b" access="read"/>
    <!-- The names of the chips that it is on. -->
    <property name="Chips" type="as" access="read"/>
    <!-- For each LED of a light: its part (`red`, `green`, `blue` or `mono`), chip and channel. -->
    <property name="Channels" type="a(sss)" access="read"/>
  </interface>

  <!-- What only a display can do, on the same object as its `org.ledd1.Output`. -->
  <interface name="org.ledd1.Display">
    <!-- Shows a text: still if it fits, and scrolling if not. -->
    <method name="Text">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- A text enters at one edge and leaves entirely at the other. -->
    <method name="Scroll">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Shows a picture, row by row from the top left: one byte a dot, or with the option
         `channels` 3, red, green and blue. A picture of another size than the display is centred,
         unscaled. -->
    <method name="Draw">
      <arg name="width" type="u" direction="in"/>
      <arg name="height" type="u" direction="in"/>
      <arg name="gray" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Shows pictures in turn, each for its milliseconds. -->
    <method name="Animate">
      <arg name="width" type="u" direction="in"/>
      <arg name="height" type="u" direction="in"/>
      <arg name="frames_and_ms" type="a(ayu)" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Shows frames as they arrive on the socket, which is a `SOCK_SEQPACKET`. Each message is one
         frame of the display's size, as for `Draw`, with 1 or 3 channels, and the latest wins.
         Closing the socket ends the request as `completed`, and a message of another size as
         `bad-frame`. It takes the options `layer`, `priority`, `timeout-ms`, `hold` and `level`. -->
    <method name="Stream">
      <arg name="channels" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
      <arg name="socket" type="h" direction="out"/>
    </method>
    <!-- Lights that part of the display, from 0 to 1. The last dot is lit in part. -->
    <method name="Bar">
      <arg name="part" type="d" direction="in"/>
      <arg name="color" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- A head with a fading tail goes round the display once a period. -->
    <method name="Chase">
      <arg name="color" type="s" direction="in"/>
      <arg name="period_ms" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- Shows the local time, in a format for strftime such as `%H:%M`, and keeps it current. -->
    <method name="Clock">
      <arg name="format" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>
    <!-- 7 or 14 for digits, and 0 for dots. `Width` then counts digits, and `Height` is 1. `Snapshot`
         and `Observe` give 9 or 16 channels for each digit: its segments, the point, and the colon
         after it. The segments are the top, then clockwise round the rim, then the middle; of 14,
         the middle's left and right halves, then the upper three and the lower three from the left. -->
    <property name="Segments" type="u" access="read"/>
    <!-- For each chip of the display: its name, then x, y, width and height of its place, its
         rotation and whether it is mirrored. A region has none, nor has a display made of lights. -->
    <property name="Tiles" type="a(suuuuub)" access="read"/>
  </interface>

  <!-- One driver IC, at `/org/ledd1/chip/NAME`. -->
  <interface name="org.ledd1.Chip">
    <!-- Changes a control, with a value as in the board file. It lasts until a reboot, or until
         the board file's value for it changes. -->
    <method name="SetControl">
      <arg name="name" type="s" direction="in"/>
      <arg name="value" type="s" direction="in"/>
    </method>
    <!-- Pulses the reset line if there is one, starts every chip on that line again, and restores
         their light. -->
    <method name="Reset"/>
    <!-- The name in the board file. -->
    <property name="Name" type="s" access="read"/>
    <!-- The type in the board file. -->
    <property name="Type" type="s" access="read"/>
    <!-- Its device, and its address if it has one. -->
    <property name="Bus" type="s" access="read"/>
    <!-- Whether it answers. A `kernel` chip is offline while any LED is missing, but drives the others. -->
    <property name="Online" type="b" access="read"/>
    <!-- Why it is offline and what to check; empty while it is online. -->
    <property name="Problem" type="s" access="read"/>
    <!-- The active faults: `offline`, or those that the chip's page lists. -->
    <property name="Faults" type="as" access="read"/>
    <!-- For each of `Faults`: what it means and what to check. Read it again when `Faults` or
         `Problem` changes. -->
    <property name="Advice" type="a{ss}" access="read"/>
    <!-- The controls and their values. -->
    <property name="Controls" type="a{ss}" access="read"/>
    <!-- The part of the wanted current that `power-limit` lets through, from 0 to 1. It is 1 while
         nothing is scaled down. Changes are not announced. -->
    <property name="PowerScale" type="d" access="read"/>
    <!-- `bytes` and `transfers` on the bus, `updates`, `errors`, `starts` and `interrupts`, since
         the daemon started. Changes are not announced. -->
    <property name="Counters" type="a{st}" access="read"/>
    <!-- What ledd assumes of the chip, as checks for a person's eye; `ledctl test` walks through
         them. Each has `name` (s), `assumption` (s), `steps`, `expect` (s, what should be seen),
         `control` (a{ss}, to set meanwhile) and `remedy` (a{ss}, the board key that avoids the
         assumption; empty if only `control` rests on it). The `steps` (a(sassb)) begin 2 s apart,
         and those with the same target go on in turn. A step has its target (`display`, `region`,
         `light` or `group`), the channels of which a light needs any and a group all, an effect in
         ledctl's words, and whether the chip must run that effect. Only `Get` gives this property,
         and changes are not announced. -->
    <property name="Checks" type="aa{sv}" access="read"/>
    <!-- A fault came or went. -->
    <signal name="Fault">
      <arg name="name" type="s"/>
      <arg name="active" type="b"/>
    </signal>
  </interface>

  <!-- A chip's model, on the chip's object, only in a simulation. -->
  <interface name="org.ledd1.Simulation">
    <!-- Starts a fault, or with the value 0 ends it. An unknown name lists the known ones. -->
    <method name="Inject">
      <arg name="fault" type="s" direction="in"/>
      <arg name="value" type="i" direction="in"/>
    </method>
    <!-- How many datasheet rules the bus traffic has broken, and the first of them. -->
    <property name="Breaches" type="(us)" access="read"/>
  </interface>
</node>
