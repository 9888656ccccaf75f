{# The seeds that an approval freezes. model_periods is left out: each fit renews it, and it scores nothing. #}
{% macro _sealed_seeds() %}
    {{ return([
        'model_list', 'model_cards', 'model_features', 'model_bins', 'model_columns', 'model_grades', 'model_scores',
        'model_tree', 'model_settings', 'model_loss_terms',
    ]) }}
{% endmacro %}


{#
    A digest of one model's rows, given by seed. It is of the values and not the files, so line ends, row order, quoting
    and a later release's empty columns leave it alone. It shows an accident or an edit; it is no signature.
#}
{% macro _seal(tables) %}
    {% set lines = [] %}
    {% for seed in creditmart._sealed_seeds() %}
        {% set open = ['status', 'seal', 'promoted_by', 'promoted_at'] if seed == 'model_list' else ['model_id'] %}
        {% for row in tables[seed] %}
            {% set cells = [] %}
            {% for name, value in row.items() | sort if value is not none and name not in open %}
                {% do cells.append([name, value.replace('\r\n', '\n') if value is string else value | float + 0.0]) %}
            {% endfor %}
            {% do lines.append(seed ~ tojson(cells)) %}
        {% endfor %}
    {% endfor %}
    {{ return(local_md5(lines | sort(case_sensitive=true) | join('\n'))) }}
{% endmacro %}


{# Rows of model_id and fault, for every model whose seeds are not as they were approved. #}
{% macro _broken_seals() %}
    {% set seeds, faults = {}, [] %}
    {% for seed in creditmart._sealed_seeds() %}
        {% do seeds.update({seed: creditmart._group(creditmart._read('select * from ' ~ ref(seed), needs=[ref(seed)]), 'model_id')}) %}
    {% endfor %}
    {% set ids = [] %}
    {% for by_model in seeds.values() %}
        {% do ids.extend(by_model | reject('in', ids) | reject('eq', 'candidate') | list) %}
    {% endfor %}
    {% set champions = seeds.model_list.values() | map('first') | selectattr('status', 'eq', 'champion') | list %}
    {% for model_id in ids %}
        {% set tables = {} %}
        {% for seed, by_model in seeds.items() %}
            {% do tables.update({seed: by_model.get(model_id, [])}) %}
        {% endfor %}
        {% set entry = (tables.model_list or [{}])[0] %}
        {% for is_wrong, fault in [
            [not entry, 'it has rows in the seeds, but none in model_list'],
            [entry and entry.status not in ['champion', 'retired'], 'its status is neither champion nor retired'],
            [entry in champions and champions[1:], 'it is one of several champions'],
            [entry and entry.seal != creditmart._seal(tables), 'its seeds were altered or are incomplete'],
        ] if is_wrong %}
            {% do faults.append({'model_id': model_id, 'fault': fault}) %}
        {% endfor %}
    {% endfor %}
    {% for entry in seeds.model_list.get('candidate', []) if entry.status != 'candidate' %}
        {% do faults.append({'model_id': 'candidate', 'fault': 'only `creditmart approve` can change its status'}) %}
    {% endfor %}
    {% for row in faults if creditmart._is_building() %}
        {% do log('The model "' ~ row.model_id ~ '" fails its check: ' ~ row.fault ~ '. Restore seeds/portfolio/model/ from version control.', info=true) %}
    {% endfor %}
    {{ return(faults) }}
{% endmacro %}
