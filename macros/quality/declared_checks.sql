{# The setting data_checks, checked, as a list of tables. The portfolio is always one, with its roles filled in. #}
{% macro _checked_tables() %}
    {% set tables = [] %}
    {% for name, given in dict({'portfolio': {}}, **creditmart.setting('data_checks')).items() %}
        {% set place = 'data_checks: ' ~ name %}
        {% set table = creditmart._checked_options(place, given, {
            'period': 'text', 'key': 'texts', 'required': 'texts', 'patterns': 'conditions', 'ranges': 'by column',
            'allowed': 'by column', 'parents': 'by column', 'rules': 'conditions', 'never_falls': 'texts',
            'never_changes': 'texts', 'entity': 'texts',
        }) %}
        {% for option in ['required', 'never_falls', 'never_changes', 'patterns', 'ranges', 'allowed', 'parents', 'rules'] %}
            {% do table.update({option: table[option] or ([] if option.startswith(('req', 'never')) else {})}) %}
        {% endfor %}
        {% if name == 'portfolio' %}
            {% do creditmart._add_portfolio_checks(table) %}
        {% endif %}
        {% set key = table.key or [] %}
        {% do table.update({
            'name': name, 'place': 'The setting ' ~ place, 'key': key, 'relation': creditmart._named_table(name),
            'entity': table.entity or key | reject('eq', table.period) | list,
            'parents': creditmart._checked_parents(table.parents, place),
        }) %}
        {% if (table.never_falls or table.never_changes) and not (table.period and table.entity) %}
            {% do creditmart._refuse(
                table.place ~ ' follows a column over time, so it needs period, and key or entity to say whose it is.'
            ) %}
        {% endif %}
        {% do tables.append(table) %}
    {% endfor %}
    {{ return(tables) }}
{% endmacro %}


{% macro _add_portfolio_checks(table) %}
    {% set period = creditmart.setting('period_column') %}
    {% do table.update({
        'period': table.period or period,
        'key': table.key or [creditmart.setting('id_column')] + ([period] if creditmart._accounts_recur() else []),
    }) %}
    {% for model in creditmart._audited_models() if model.reported_pd %}
        {% do table.update({
            'required': table.required + [model.reported_pd], 'ranges': dict({model.reported_pd: [0, 1]}, **table.ranges),
        }) %}
    {% endfor %}
{% endmacro %}


{# A parent is given a list of columns with the same names in both tables, or lines of `own column: its column`. #}
{% macro _checked_parents(given, place) %}
    {% set parents = [] %}
    {% for name, columns in given.items() %}
        {% set columns = [columns] if columns is string else columns %}
        {% do creditmart._check_setting(place ~ ': parents: ' ~ name, columns, 'conditions' if columns is mapping else 'texts') %}
        {% if not columns %}
            {% do creditmart._refuse('The setting ' ~ place ~ ': parents: ' ~ name ~ ' needs the columns to join on.') %}
        {% endif %}
        {% do parents.append({
            'name': name, 'relation': creditmart._named_table(name),
            'pairs': columns.items() | list if columns is mapping else zip(columns, columns) | list,
        }) %}
    {% endfor %}
    {{ return(parents) }}
{% endmacro %}


{% macro _check_table_columns(table, columns) %}
    {% set named = [table.period] | select | list + table.key + table.entity + table.required + table.never_falls
        + table.never_changes + table.patterns | list + table.ranges | list + table.allowed | list %}
    {% for parent in table.parents %}
        {% do named.extend(parent.pairs | map('first')) %}
        {% for _, name in parent.pairs %}
            {% do creditmart._require_column(name, creditmart._columns(parent.relation), table.place, parent.name) %}
        {% endfor %}
    {% endfor %}
    {% for name in named %}
        {% do creditmart._require_column(name, columns, table.place, table.name) %}
    {% endfor %}
    {% if table.period and columns[table.period].kind not in ['date', 'number'] %}
        {% do creditmart._refuse(
            table.place ~ ' has the period "' ~ table.period ~ '", whose type is ' ~ columns[table.period].type
            ~ '. Cast it to a date or a whole number in that model.'
        ) %}
    {% endif %}
    {% for name, condition in table.rules.items() %}
        {% do creditmart._check_condition(condition, table.relation, [], table.place ~ ': rules: ' ~ name) %}
    {% endfor %}
    {% for name, pattern in table.patterns.items() %}
        {% do creditmart._try_sql(creditmart._matches("''", pattern), '(select 1) as nothing', table.place ~ ': patterns: ' ~ name) %}
    {% endfor %}
{% endmacro %}
