-- Edits a project as a user would, and prints what Neovim then shows as JSON.
local seen = {}

local function until_true(what, holds)
  assert(vim.wait(20000, holds, 20), "gave up waiting for " .. what)
end

local function faults(buffer)
  return vim.tbl_map(function(it) return (it.lnum + 1) .. ":" .. (it.col + 1) .. " " .. it.code end, vim.diagnostic.get(buffer))
end

local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), "\n")
end

local function ask(method)
  local answers = vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(), 20000)
  return select(2, next(answers)).result
end

local function run()
  vim.cmd("edit api.idl")
  local api = vim.api.nvim_get_current_buf()
  until_true("the first diagnostics", function() return #faults(api) > 0 end)
  seen.opened = faults(api)

  vim.fn.search("Pett")
  vim.cmd("normal! x")
  vim.cmd("normal! cwPet")
  until_true("the mended text", function() return #faults(api) == 0 end)

  vim.fn.search("find")
  seen.hover = ask("textDocument/hover").contents.value
  seen.outline = vim.tbl_map(function(it) return it.name end, ask("textDocument/documentSymbol"))
  vim.fn.search("Pet ", "b")
  seen.completes = vim.tbl_contains(vim.tbl_map(function(it) return it.label end, ask("textDocument/completion")), "Pet")
  vim.lsp.buf.definition()
  until_true("the jump", function() return vim.api.nvim_get_current_buf() ~= api end)
  local types = vim.api.nvim_get_current_buf()
  seen.definition = vim.fn.expand("%:t") .. ":" .. vim.fn.line(".") .. " " .. vim.fn.expand("<cword>")

  vim.lsp.buf.references()
  until_true("the references", function() return #vim.fn.getqflist() > 0 end)
  seen.references = #vim.fn.getqflist()
  vim.cmd("cclose")
  vim.lsp.buf.rename("Animal")
  until_true("the rename", function() return text(api):find("Animal") ~= nil end)
  vim.api.nvim_set_current_buf(api)
  local format = vim.lsp.buf.format or vim.lsp.buf.formatting_sync
  format(nil, 20000)
  seen.api, seen.types = text(api), text(types)

  vim.api.nvim_buf_set_lines(types, 0, -1, true, { "struct Other {};" })
  -- Changes are sent after a pause, so the faults of an earlier state may come first.
  until_true("the unsaved include", function() return vim.startswith(faults(api)[1] or "", "5:") end)
  seen.unsaved = faults(api)

  vim.cmd("edit api.yaml")
  until_true("the OpenAPI file", function() return #faults(0) > 0 end)
  seen.openapi = faults(0)
end

local ok, failure = pcall(run)
seen.failure = not ok and failure or nil
io.stdout:write(vim.fn.json_encode(seen))
vim.cmd("qall!")
