// Where the page starts. Each module wires up its own part; work.js holds the state.

import "./edits.js";
import "./files.js";
import "./people.js";
import "./settings.js";
import "./tabs.js";
import { resume } from "./saving.js";
import { showError } from "./status.js";

await resume().catch(showError);
document.body.classList.remove("loading");
