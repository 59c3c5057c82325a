/** Keeps the keys of large tables and constraints short. Loading this file is all it takes. */
import { createHash } from "node:crypto";
import { host } from "../model/host.js";

host.digest = (text) => createHash("sha256").update(text).digest("base64");
