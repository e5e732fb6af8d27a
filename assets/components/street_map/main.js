// Streamlit calls this when the map appears, and again whenever its data changes.

import { Channel, remembered } from "../channel.js";
import { View } from "../view.js";
import { StreetMap } from "./map.js";
import { streetsOf } from "./streets.js";

export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".street-map");
  const kept = remembered(`map ${data.key}`, () => ({ channel: new Channel(), view: new View() }));
  const { channel } = kept;
  channel.receive(data.acknowledged, setTriggerValue);
  root.style.setProperty("--height", `${data.height}px`);
  const streets = streetsOf(data.version, data.geometry);
  if (streets) (root.map ??= new StreetMap(root, kept)).show(streets, data);
  else if (!channel.pending.length) channel.send({ kind: "resend" });
  return () => channel.pause();
}
