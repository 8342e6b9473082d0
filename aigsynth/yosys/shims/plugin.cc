// The shim for a system Yosys: it hands the design to the Python worker and applies the reply.
// worker.py describes the request and patch.py the reply. embedded.py is this file's twin.

#include "kernel/yosys.h"
#include "backends/rtlil/rtlil_backend.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

// WORKER, WITH_VALUE, SUMMARY and HELP, written by plugin.py.
#include "settings.h"

extern char **environ;

USING_YOSYS_NAMESPACE
PRIVATE_NAMESPACE_BEGIN

typedef std::vector<std::string> Words;

std::string request(const Words &args, Design *design)
{
	std::ostringstream text;
	text << "yosys " << proc_self_dirname() << proc_program_prefix() << "yosys\n";
	for (size_t k = 1; k < args.size(); k++)
		text << "arg " << args[k] << "\n";
	for (auto module : design->modules())
		for (auto cell : module->cells())
			if (design->selected(module, cell))
				text << "select " << module->name.str() << " " << cell->name.str() << "\n";
	text << "design\n";
	for (auto module : design->modules())
		RTLIL_BACKEND::dump_module(text, "", module, design, false);
	return text.str();
}

// Start the worker, with no shell, on a request. Returns its output.
FILE *start(const std::string &text, pid_t &worker)
{
	std::unique_ptr<FILE, int (*)(FILE *)> input(tmpfile(), fclose);
	int output[2];
	if (!input || fwrite(text.data(), 1, text.size(), input.get()) != text.size() ||
			fseek(input.get(), 0, SEEK_SET) || pipe(output))
		log_cmd_error("aigsynth: cannot hand the design over: %s\n", strerror(errno));

	posix_spawn_file_actions_t actions;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, fileno(input.get()), 0);
	posix_spawn_file_actions_adddup2(&actions, output[1], 1);
	posix_spawn_file_actions_addclose(&actions, output[0]);
	posix_spawn_file_actions_addclose(&actions, output[1]);
	int error = posix_spawn(&worker, WORKER[0], &actions, nullptr, const_cast<char **>(WORKER), environ);
	posix_spawn_file_actions_destroy(&actions);
	close(output[1]);
	if (error) {
		close(output[0]);
		log_cmd_error("aigsynth: cannot run %s: %s. Run 'aigsynth plugin' again.\n", WORKER[0], strerror(error));
	}
	return fdopen(output[0], "r");
}

// Show the worker's messages as they come, and return its patch once that is known to be whole.
std::vector<Words> consult(const std::string &text)
{
	pid_t worker;
	FILE *output = start(text, worker);
	std::vector<Words> patch;
	std::string error, verb;
	char *buffer = nullptr;
	for (size_t capacity = 0; getline(&buffer, &capacity, output) > 0;) {
		std::string line = buffer;
		verb = line.substr(0, line.find_first_of(" \n"));
		std::string rest = line.substr(std::min(line.size(), verb.size() + 1));
		if (verb == "log")
			log("%s", rest.c_str());
		else if (verb == "warning")
			log_warning("%s", rest.c_str());
		else if (verb == "error")
			error += rest;
		else
			patch.push_back(split_tokens(line));
		log_flush();
	}
	free(buffer);
	fclose(output);
	waitpid(worker, nullptr, 0);
	if (!error.empty())
		log_cmd_error("%s", error.c_str());
	if (verb != "done")
		log_cmd_error("aigsynth: the worker (%s) ended without a result.\n", WORKER[0]);
	return patch;
}

SigBit bit(Module *module, const std::string &word)
{
	size_t colon = word.find(':');
	if (colon == std::string::npos)
		return word == "1" ? State::S1 : State::S0;
	return SigBit(module->wire(word.substr(colon + 1)), std::stoi(word));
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
			module->addWire(w[1]);
		} else if (w[0] == "not") {
			module->addNotGate(w[1], bit(module, w[3]), bit(module, w[2]));
		} else if (w[0] == "and") {
			module->addAndGate(w[1], bit(module, w[3]), bit(module, w[4]), bit(module, w[2]));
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
		edit(consult(request(args, design)), design);
	}
} AigsynthPass;

PRIVATE_NAMESPACE_END
