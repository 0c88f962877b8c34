#!/usr/bin/env node
import { servePlugin } from "xidl-trait/plugin";
import { writeReference } from "../dist/markdown/index.js";

servePlugin(writeReference);
