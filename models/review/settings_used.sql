with build as (
    {{ creditmart._literal_rows(
        {'setting_number': 'int', 'setting': 'text', 'setting_value': 'text', 'default_value': 'text'},
        creditmart._setting_rows(creditmart._settings())
    ) }}
),

all_values as (
    select
        {{ creditmart._as_text('null') }} as model_id,
        setting,
        setting_value
    from build

    union all

    select
        frozen.model_id,
        frozen.setting,
        frozen.setting_value
    from {{ ref('model_settings') }} as frozen
    inner join {{ ref('models') }} as models on frozen.model_id = models.model_id
)

select
    all_values.model_id,
    build.setting_number,
    all_values.setting,
    all_values.setting_value,
    build.default_value,
    coalesce(all_values.setting_value, '') = coalesce(build.default_value, '') as is_default
from all_values
inner join build on all_values.setting = build.setting
order by all_values.model_id nulls first, build.setting_number
