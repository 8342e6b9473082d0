// The shim for a system Yosys: it hands the design to the Python worker and applies the reply.
// request.py describes the request and patch.py the reply. embedded.py is this file's twin.

#include "kernel/yosys.h"
#include "backends/rtlil/rtlil_backend.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

// The constants of usage.py, written by plugin.py.
#include "settings.h"

extern char **environ;

USING_YOSYS_NAMESPACE
PRIVATE_NAMESPACE_BEGIN

typedef std::vector<std::string> Words;

struct Reply {
	std::vector<Words> edits;
	std::string error, last;
};

std::string dump(Design *design)
{
	std::ostringstream text;
	for (auto module : design->modules())
		RTLIL_BACKEND::dump_module(text, "", module, design, false);
	return text.str();
}

std::string request(const Words &args, Design *design)
{
	std::ostringstream text;
	text << "protocol " << PROTOCOL << "\n";
	text << "yosys " << proc_self_dirname() << proc_program_prefix() << "yosys\n";
	for (size_t k = 1; k < args.size(); k++)
		text << "arg " << args[k] << "\n";
	for (auto module : design->modules()) {
		if (design->selected_whole_module(module->name)) {
			text << "whole " << module->name.str() << "\n";
			continue;
		}
		auto select = [&](IdString name) {
			if (design->selected_member(module->name, name))
				text << "select " << module->name.str() << " " << name.str() << "\n";
		};
		for (auto cell : module->cells())
			select(cell->name);
		for (auto wire : module->wires())
			select(wire->name);
		for (auto &memory : module->memories)
			select(memory.first);
	}
	return text.str() + "design\n" + dump(design);
}

// Start the worker, with no shell, on a request. Returns its output, or -1 with `errno` set.
int start(const std::string &text, pid_t &worker)
{
	std::unique_ptr<FILE, int (*)(FILE *)> input(tmpfile(), fclose);
	int output[2];
	if (!input || fwrite(text.data(), 1, text.size(), input.get()) != text.size() ||
			fseek(input.get(), 0, SEEK_SET) || pipe(output))
		return -1;

	posix_spawn_file_actions_t actions;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, fileno(input.get()), 0);
	posix_spawn_file_actions_adddup2(&actions, output[1], 1);
	posix_spawn_file_actions_addclose(&actions, output[0]);
	posix_spawn_file_actions_addclose(&actions, output[1]);
	int error = posix_spawn(&worker, WORKER[0], &actions, nullptr, const_cast<char **>(WORKER), environ);
	posix_spawn_file_actions_destroy(&actions);
	close(output[1]);
	if (!error)
		return output[0];
	close(output[0]);
	input.reset();
	errno = error;
	return -1;
}

// Show a message of the worker at once, and keep any other line.
void receive(const std::string &line, Reply &reply)
{
	static const std::set<std::string> edits = {"module", "port", "wire", "not", "and", "cell", "parameter", "bind",
		"connect", "pin", "remove", "forget", "attribute", "probe", "retype", "freeze", "drop"};
	std::string verb = reply.last = line.substr(0, line.find_first_of(" \n"));
	std::string rest = line.substr(verb.size() + 1);
	if (verb == "log")
		log("%s", rest.c_str());
	else if (verb == "warning")
		log_warning("%s", rest.c_str());
	else if (verb == "error")
		reply.error += rest;
	else if (edits.count(verb))
		reply.edits.push_back(split_tokens(line));
	else if (verb != "done" && verb != "elaborate" && reply.error.empty())
		reply.error = "aigsynth: the worker sent an unknown edit. Run 'aigsynth plugin' again.\n";
	log_flush();
}

// The worker's reply. It has an error unless it is known to be whole.
Reply consult(const std::string &text)
{
	Reply reply;
	pid_t worker;
	int output = start(text, worker);
	if (output < 0) {
		reply.error = stringf("aigsynth: cannot run %s: %s. Run 'aigsynth plugin' again.\n", WORKER[0], strerror(errno));
		return reply;
	}
	std::string line;
	char buffer[1 << 16];
	for (ssize_t count; (count = read(output, buffer, sizeof buffer)) > 0 || (count < 0 && errno == EINTR);)
		for (ssize_t k = 0; k < count; k++) {
			line += buffer[k];
			if (buffer[k] == '\n') {
				receive(line, reply);
				line.clear();
			}
		}
	close(output);
	waitpid(worker, nullptr, 0);
	if (reply.error.empty() && reply.last != "done" && reply.last != "elaborate")
		reply.error = stringf("aigsynth: the worker (%s) ended without a result.\n", WORKER[0]);
	return reply;
}

SigBit bit(Module *module, const std::string &word)
{
	size_t colon = word.find(':');
	if (colon == std::string::npos)
		return word == "1" ? State::S1 : State::S0;
	return SigBit(module->wire(word.substr(colon + 1)), std::stoi(word));
}

// Put a plain copy in a module's place. It has no source from which Yosys could build it again.
Module *freeze(Module *module, Design *design)
{
	Module *copy = new Module;
	copy->name = module->name;
	module->cloneInto(copy);
	design->remove(module);
	design->add(copy);
	return copy;
}

void edit(const std::vector<Words> &patch, Design *design)
{
	Module *module = nullptr;
	for (const Words &w : patch) {
		if (w[0] == "module") {
			module = design->has(w[1]) ? design->module(w[1]) : design->addModule(w[1]);
		} else if (w[0] == "port") {
			Wire *wire = module->addWire(w[2], design->module(w[1])->wire(w[2]));
			wire->port_input = w[3] == "input";
			wire->port_output = w[3] == "output";
			module->fixup_ports();
		} else if (w[0] == "wire") {
			module->addWire(w[1], w.size() > 2 ? std::stoi(w[2]) : 1);
		} else if (w[0] == "not") {
			module->addNotGate(w[1], bit(module, w[3]), bit(module, w[2]));
		} else if (w[0] == "and") {
			module->addAndGate(w[1], bit(module, w[3]), bit(module, w[4]), bit(module, w[2]));
		} else if (w[0] == "cell") {
			module->addCell(w[1], w[2]);
		} else if (w[0] == "parameter") {
			module->cell(w[1])->setParam(w[2], Const::from_string(w[3]));
		} else if (w[0] == "bind") {
			SigSpec signal;
			for (size_t k = 3; k < w.size(); k++)
				signal.append(bit(module, w[k]));
			module->cell(w[1])->setPort(w[2], signal);
		} else if (w[0] == "connect") {
			module->connect(bit(module, w[1]), bit(module, w[2]));
		} else if (w[0] == "pin") {
			SigSpec signal = module->cell(w[1])->getPort(w[2]);
			signal.replace(std::stoi(w[3]), bit(module, w[4]));
			module->cell(w[1])->setPort(w[2], signal);
		} else if (w[0] == "remove") {
			module->remove(module->cell(w[1]));
		} else if (w[0] == "forget") {
			delete module->memories.at(w[1]);
			module->memories.erase(w[1]);
		} else if (w[0] == "attribute") {
			if (w.size() > 3)
				module->wire(w[1])->attributes[w[2]] = Const::from_string(w[3]);
			else
				module->wire(w[1])->attributes.erase(w[2]);
		} else if (w[0] == "probe") {
			module->addCell(w[1], w[2])->parameters = design->module(w[3])->cell(w[4])->parameters;
		} else if (w[0] == "retype") {
			module->cell(w[1])->type = w[2];
			module->cell(w[1])->parameters.clear();
		} else if (w[0] == "freeze") {
			module = freeze(module, design);
		} else if (w[0] == "drop") {
			design->remove(module);
		}
	}
}

struct AigsynthPass : Pass {
	AigsynthPass() : Pass("aigsynth", SUMMARY) {}

	void help() override { log("%s", HELP); }

	void execute(Words args, Design *design) override
	{
		log_header(design, "Executing AIGSYNTH pass (%s).\n", SUMMARY);
		size_t selection = 1;
		while (selection < args.size() && args[selection][0] == '-')
			selection += 1 + WITH_VALUE.count(args[selection]);
		extra_args(args, selection, design);
		const std::string text = request(args, design);
		Reply reply = consult(text);
		int rounds = 0;
		while (reply.error.empty() && reply.last == "elaborate") {
			if (!rounds++)
				Pass::call(design, SAVE);
			edit(reply.edits, design);
			Pass::call(design, ELABORATE);
			reply = consult(text + stringf("elaborated %d\n", rounds) + dump(design));
		}
		if (rounds && (!reply.error.empty() || reply.edits.empty()))
			Pass::call(design, RESTORE);
		if (rounds)
			Pass::call(design, FORGET);
		if (!reply.error.empty())
			log_cmd_error("%s", reply.error.c_str());
		edit(reply.edits, design);
	}
} AigsynthPass;

PRIVATE_NAMESPACE_END
