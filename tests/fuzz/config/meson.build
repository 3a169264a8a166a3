fuzz_targets += {'config': files('config.c')}
